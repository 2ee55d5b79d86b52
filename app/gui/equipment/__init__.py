"""The schedule, the properties of what is selected, and the clipboard."""
