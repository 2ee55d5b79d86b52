"""The open project, its history, and its findings as they are kept up to date."""
