"""Two pages, compared by their ink."""
