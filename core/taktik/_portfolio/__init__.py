"""`auto`: the solvers of a problem, working together."""
