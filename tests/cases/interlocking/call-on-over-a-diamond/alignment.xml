<?xml version="1.0"?><LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2"><Units><Metric linearUnit="meter"/></Units><Alignments>
<Alignment name="M" length="8000" staStart="0"><CoordGeom><Line length="8000"><Start>6000000.000000 600000.000000</Start><End>6000000.000000 608000.000000</End></Line></CoordGeom></Alignment>
<Alignment name="X" length="4000" staStart="0"><CoordGeom><Line length="4000"><Start>5999408.959587 602089.327022</Start><End>6000591.040413 605910.672978</End></Line></CoordGeom></Alignment>
</Alignments></LandXML>