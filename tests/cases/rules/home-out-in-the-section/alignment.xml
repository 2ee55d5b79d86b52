<?xml version="1.0"?><LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2"><Units><Metric linearUnit="meter"/></Units><Alignments>
<Alignment name="M" staStart="0" length="20000.000000"><CoordGeom>
<Line><Start>6300000.000000 500000.000000</Start><End>6300000.000000 520000.000000</End></Line>
</CoordGeom><Cant gauge="1.435"><CantStation station="0" appliedCant="0"/><CantStation station="20000" appliedCant="0"/></Cant><Profile><ProfAlign name="d"><PVI>0 100</PVI><PVI>20000 100</PVI></ProfAlign></Profile></Alignment>
</Alignments></LandXML>