<?xml version="1.0"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2"><Units><Metric linearUnit="meter"/></Units><Alignments>
<Alignment name="M" length="5000" staStart="0"><CoordGeom><Line length="5000"><Start>0.000000 0.000000</Start><End>0.000000 5000.000000</End></Line></CoordGeom></Alignment>
</Alignments></LandXML>