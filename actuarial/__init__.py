"""Deterministic maths: mortality, premiums and yield curves."""
