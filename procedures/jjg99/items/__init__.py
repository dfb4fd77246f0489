"""The parts of `judge`: from cycles to equations, masses, budgets, items and conditions."""
