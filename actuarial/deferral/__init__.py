"""What putting off a pension earns, and what it should earn."""
