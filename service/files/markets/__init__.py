"""Readers of yields, asset returns and market histories, which have a row for each date."""
