"""Opening a DXF within limits, for every reader of one."""
