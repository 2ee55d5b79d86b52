"""Two drawings, compared by the strokes and text that they draw, and the reading of DXFs as those."""
