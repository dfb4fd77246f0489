"""The form of a tank."""
