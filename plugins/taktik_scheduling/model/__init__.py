"""What a shop is: its records, its rules and its measures. The layers above import these names from here."""

from taktik_scheduling.model.features import FEATURES, features_of, uses_only
from taktik_scheduling.model.graph import Graph, graph_of
from taktik_scheduling.model.grid import grid_of
from taktik_scheduling.model.instance import Schedule, ScheduledTask, Scheduling
from taktik_scheduling.model.measures import MEASURES
from taktik_scheduling.model.moments import in_numbers, per_shop, tasks_to_do, tasks_to_start, tasks_with, timescale_of
from taktik_scheduling.model.priorities import Weights, named_measures, priorities_of, priority_values
from taktik_scheduling.model.records import Job, Shop, Task
from taktik_scheduling.model.ways import Way, actual_ways, members_of, oven_capacities, ways_of

__all__ = [
    "FEATURES", "MEASURES", "Graph", "Job", "Schedule", "ScheduledTask", "Scheduling", "Shop", "Task", "Way", "Weights",
    "actual_ways", "features_of", "graph_of", "grid_of", "in_numbers", "members_of", "named_measures",
    "oven_capacities", "per_shop", "priorities_of", "priority_values", "tasks_to_do", "tasks_to_start", "tasks_with",
    "timescale_of", "uses_only", "ways_of",
]  # fmt: skip
