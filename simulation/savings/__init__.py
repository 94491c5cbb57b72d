"""The ledger, which draws on a household's accounts and pays their tax."""
