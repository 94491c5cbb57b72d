"""Readers of the files that users bring: bytes and options in, checked tables out."""
