"""The operations on public funds. Each module holds one request, its answer and its function."""
