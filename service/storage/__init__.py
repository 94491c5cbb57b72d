"""What users keep on the server: SQLite by default, or PostgreSQL."""
