"""What `--relax` does. It stands above the solvers, since it uses their priority rules and their CP-SAT model."""
