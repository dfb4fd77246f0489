"""A session's form, and what can be done on it."""
