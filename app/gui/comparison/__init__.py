"""The viewer for two drawings or projects."""
