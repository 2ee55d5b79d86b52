"""Drawing track and placing equipment."""
