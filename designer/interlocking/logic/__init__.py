"""Boolean equations: their notation, reading them and running them. Nothing here knows a railway."""
