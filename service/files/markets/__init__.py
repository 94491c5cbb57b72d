"""Readers of yields and asset returns, which have a row for each date."""
