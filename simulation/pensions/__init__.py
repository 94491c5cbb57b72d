"""Public pension rules, one object a country."""
