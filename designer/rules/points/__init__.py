"""Rules on points, their frames and keys, and traps."""
