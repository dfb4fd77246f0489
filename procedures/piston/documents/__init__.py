"""What the records and certificates of JJG 239-1994 and JJG 451-86 have in common (appendices 1 and 2)."""
