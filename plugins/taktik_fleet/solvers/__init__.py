"""The fleet solvers, each a plugin of its own."""
