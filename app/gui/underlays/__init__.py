"""Layers, and drawings to trace over."""
