<?xml version="1.0"?><LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2"><Units><Metric linearUnit="meter"/></Units><Alignments>
<Alignment name="M" staStart="0" length="20000.000000"><CoordGeom>
<Line><Start>6300000.000000 500000.000000</Start><End>6300000.000000 520000.000000</End></Line>
</CoordGeom><Cant gauge="1.435"><CantStation station="0" appliedCant="0"/><CantStation station="20000" appliedCant="0"/></Cant><Profile><ProfAlign name="d"><PVI>0 100</PVI><PVI>20000 100</PVI></ProfAlign></Profile></Alignment>
<Alignment name="S9" staStart="0" length="467.132453"><CoordGeom>
<Curve rot="cw" radius="250.0" length="33.56622650453417"><Start>6300000.000000 511500.000000</Start><Center>6299750.000000 511500.000000</Center><End>6299997.750000 511533.465467</End></Curve>
<Curve rot="ccw" radius="250.0" length="33.56622650453417"><Start>6299997.750000 511533.465467</Start><Center>6300245.500000 511566.930935</Center><End>6299995.500000 511566.930935</End></Curve>
<Line><Start>6299995.500000 511566.930935</Start><End>6299995.500000 511966.930935</End></Line>
</CoordGeom><Cant gauge="1.435"><CantStation station="0" appliedCant="0"/><CantStation station="467.13245300906834" appliedCant="0"/></Cant><Profile><ProfAlign name="d"><PVI>0 100</PVI><PVI>80 100</PVI><PVI>467.13245300906834 104</PVI></ProfAlign></Profile></Alignment>
</Alignments></LandXML>