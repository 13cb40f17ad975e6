"""The solvers of the mapping problem, each a plugin of its own."""
