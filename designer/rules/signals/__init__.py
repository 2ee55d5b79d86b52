"""Rules on signals, indicators and routes."""
