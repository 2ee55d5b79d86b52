<?xml version="1.0"?><LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2"><Units><Metric linearUnit="meter"/></Units><Alignments>
<Alignment name="M" staStart="0" length="20000.000000"><CoordGeom>
<Line><Start>6300000.000000 500000.000000</Start><End>6300000.000000 520000.000000</End></Line>
</CoordGeom><Cant gauge="1.435"><CantStation station="0" appliedCant="0"/><CantStation station="20000" appliedCant="0"/></Cant><Profile><ProfAlign name="d"><PVI>0 100</PVI><PVI>20000 100</PVI></ProfAlign></Profile></Alignment>
<Alignment name="B" staStart="0" length="10000.000000"><CoordGeom>
<Curve rot="ccw" radius="250.0" length="100"><Start>6300000.000000 505000.000000</Start><Center>6300250.000000 505000.000000</Center><End>6300019.734751 505097.354586</End></Curve>
<Line><Start>6300019.734751 505097.354586</Start><End>6303874.976340 514215.858426</End></Line>
</CoordGeom><Cant gauge="1.435"><CantStation station="0" appliedCant="0"/><CantStation station="10000" appliedCant="0"/></Cant><Profile><ProfAlign name="d"><PVI>0 100</PVI><PVI>10000 100</PVI></ProfAlign></Profile></Alignment>
<Alignment name="L" staStart="0" length="800.403037"><CoordGeom>
<Curve rot="cw" radius="250.0" length="33.56622650453417"><Start>6300000.000000 504000.000000</Start><Center>6299750.000000 504000.000000</Center><End>6299997.750000 504033.465467</End></Curve>
<Curve rot="ccw" radius="250.0" length="33.56622650453417"><Start>6299997.750000 504033.465467</Start><Center>6300245.500000 504066.930935</Center><End>6299995.500000 504066.930935</End></Curve>
<Line><Start>6299995.500000 504066.930935</Start><End>6299995.500000 504733.069065</End></Line>
<Curve rot="ccw" radius="250.0" length="33.56622650453417"><Start>6299995.500000 504733.069065</Start><Center>6300245.500000 504733.069065</Center><End>6299997.750000 504766.534533</End></Curve>
<Curve rot="cw" radius="250.0" length="33.56622650453417"><Start>6299997.750000 504766.534533</Start><Center>6299750.000000 504800.000000</Center><End>6300000.000000 504800.000000</End></Curve>
</CoordGeom><Cant gauge="1.435"><CantStation station="0" appliedCant="0"/><CantStation station="800.403036914198" appliedCant="0"/></Cant><Profile><ProfAlign name="d"><PVI>0 100</PVI><PVI>800 100</PVI></ProfAlign></Profile></Alignment>
</Alignments></LandXML>