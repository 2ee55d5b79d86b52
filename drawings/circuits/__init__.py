"""Circuit sheets, as they are marked up on site: their pages, their wires and terminals, and the marks."""
