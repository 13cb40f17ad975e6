"""The source of the fleet problem and of three of its solvers."""

CITATION = "Approximation Algorithms for Job Scheduling with Reconfigurable Resources"
