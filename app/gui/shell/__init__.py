"""The main window, which puts the features together. Nothing imports it but the command that opens it."""
