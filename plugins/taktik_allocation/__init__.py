"""Tasks and a scarce resource, assigned to machines together."""

from taktik_allocation.model import Allocation, Holding, Placement, Plan, Task

__all__ = ["Allocation", "Holding", "Placement", "Plan", "Task"]
