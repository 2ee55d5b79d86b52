"""Working the interlocking."""
