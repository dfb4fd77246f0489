"""The rules of JJG 259-2005, applied to a session and worded."""
