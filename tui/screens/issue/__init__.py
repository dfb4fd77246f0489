"""From the review to the seal, and the ledger behind it."""
