"""A job on disk: the project file, the folder beside it, and how both are written so that nothing is lost."""
