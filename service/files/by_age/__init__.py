"""Finding the tables by age in a sheet, for life tables and populations alike."""
