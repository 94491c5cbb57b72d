"""Batch jobs: stored item by item, queued by DBOS and run in processes of their own."""
