"""`outlast batch`: a file of items, run here or on a server."""
