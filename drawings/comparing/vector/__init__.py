"""Two DXFs, compared by what they draw."""
