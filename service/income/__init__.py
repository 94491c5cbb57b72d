"""One year's tax, premiums and benefits."""
