"""The warm processes that answer direct requests."""
