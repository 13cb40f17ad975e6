"""The source of the fleet problem and of three of its solvers."""

PAPER = "Approximation Algorithms for Job Scheduling with Reconfigurable Resources"
