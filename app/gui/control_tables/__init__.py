"""The control tables, and changes to routes."""
