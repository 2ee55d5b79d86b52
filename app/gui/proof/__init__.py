"""Proving the interlocking."""
