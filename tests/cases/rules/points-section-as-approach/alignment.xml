<?xml version="1.0"?><LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2"><Units><Metric linearUnit="meter"/></Units><Alignments>
<Alignment name="M" staStart="0" length="20000.000000"><CoordGeom>
<Line><Start>6300000.000000 500000.000000</Start><End>6300000.000000 520000.000000</End></Line>
</CoordGeom><Cant gauge="1.435"><CantStation station="0" appliedCant="0"/><CantStation station="20000" appliedCant="0"/></Cant><Profile><ProfAlign name="d"><PVI>0 100</PVI><PVI>20000 100</PVI></ProfAlign></Profile></Alignment>
<Alignment name="B" staStart="0" length="10000.000000"><CoordGeom>
<Curve rot="ccw" radius="250.0" length="100"><Start>6300000.000000 505000.000000</Start><Center>6300250.000000 505000.000000</Center><End>6300019.734751 505097.354586</End></Curve>
<Line><Start>6300019.734751 505097.354586</Start><End>6303874.976340 514215.858426</End></Line>
</CoordGeom><Cant gauge="1.435"><CantStation station="0" appliedCant="0"/><CantStation station="10000" appliedCant="0"/></Cant><Profile><ProfAlign name="d"><PVI>0 100</PVI><PVI>10000 100</PVI></ProfAlign></Profile></Alignment>
</Alignments></LandXML>