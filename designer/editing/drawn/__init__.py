"""Changing drawn track, so that all that is attached to it follows.

`change.py` runs each edit: `following.py` lays the other track again, `fit.py` refuses what cannot be, and
`carrying.py` moves the equipment.
"""
