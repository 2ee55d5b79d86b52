"""The plan on screen, and what every tool for it has."""
