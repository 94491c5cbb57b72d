"""Measurements for the docs: speed, and agreement with the paper."""
