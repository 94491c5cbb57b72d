"""The closed-form operations. Each module holds one request, its answer and its function."""
