"""Session files: reading TOML, the one editor, saving, locks and recovery."""
