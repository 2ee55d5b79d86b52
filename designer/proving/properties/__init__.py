"""What is to be proved, in railway words."""
