"""What deferring a pension earns, and what it should."""
