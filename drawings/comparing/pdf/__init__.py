"""Two PDF pages, compared by their paths and text in a child. The parent imports only `processes` and `answers`."""
