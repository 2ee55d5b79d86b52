"""The railway that a project describes: its items on the network, its locations and its sets of points."""
