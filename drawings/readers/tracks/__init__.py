"""Track, from LandXML and DXF."""
