"""Rates of return on cash flows, on deferral and on a career in a pension scheme."""
