"""From the drawing to the control tables."""
