"""The equations at work on points, sections and trains."""
