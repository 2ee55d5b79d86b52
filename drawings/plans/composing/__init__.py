"""What plans are made of, and how one becomes marks and labels in a view."""
