"""The closed-form operations. Each has its request, its answer and its function in one folder."""
