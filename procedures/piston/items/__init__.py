"""The items and conditions that both piston regulations have."""
