"""The operations on a household's plan: their requests, their work and their answers."""
