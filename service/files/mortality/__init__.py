"""Readers of life tables, life expectancies and histories of death rates."""
