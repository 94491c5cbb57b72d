"""Early retirement from a final-salary scheme, and the funding of such a scheme (Parsons)."""
