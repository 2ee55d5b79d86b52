"""Decides what a circuit of Boolean equations can do. Nothing here knows a railway."""
