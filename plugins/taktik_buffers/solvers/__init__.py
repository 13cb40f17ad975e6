"""The solvers of the buffers problem, each a plugin of its own."""
