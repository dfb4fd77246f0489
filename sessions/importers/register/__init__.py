"""Register entries from certificates' tables."""
