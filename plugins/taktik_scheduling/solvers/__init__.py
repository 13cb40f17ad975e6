"""The scheduling solvers, each a plugin of its own."""
