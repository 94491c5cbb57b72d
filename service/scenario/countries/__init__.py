"""One module for each country, with all that a scenario does differently there."""
