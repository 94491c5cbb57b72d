"""The tables that a request can name or upload: life tables, populations, histories and others."""
