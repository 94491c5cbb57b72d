"""A household's scenario: its fields, its checks, and the case that it becomes."""
