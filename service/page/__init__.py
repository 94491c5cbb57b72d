"""The page at `/` and the report, which draw an answer with the same scripts."""
