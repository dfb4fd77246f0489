"""The parts of `form`: its pages, and what can be done on them."""
