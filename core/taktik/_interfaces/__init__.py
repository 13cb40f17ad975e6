"""What plugins implement and are given: problems, solvers, runs, results and formats."""
