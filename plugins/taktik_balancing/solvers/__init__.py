"""The balancing solvers, each a plugin of its own."""
