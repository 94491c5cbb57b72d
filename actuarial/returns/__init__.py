"""Rates of return on cash flows and on pensions."""
