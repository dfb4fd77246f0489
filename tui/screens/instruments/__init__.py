"""Setting instruments up, and watching them."""
