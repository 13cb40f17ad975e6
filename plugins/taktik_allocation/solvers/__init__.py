"""The allocation solvers, each a plugin of its own."""
