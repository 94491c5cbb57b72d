"""From a file of data to parameters that a scenario takes unchanged."""
