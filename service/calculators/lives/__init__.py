"""Survival and annuity values."""
