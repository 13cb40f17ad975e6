"""The source of the allocation problem, and of the solvers buchalski and lpt."""

CITATION = (
    "Buchalski, An heuristic solution procedure to minimize the total processing time of tasks "
    "in parallel machines system"
)
