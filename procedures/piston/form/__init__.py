"""The parts of the form that both piston regulations have."""
