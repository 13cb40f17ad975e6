"""A production line whose machines lose products: which machine takes which task."""

from taktik_mapping.instance import Mapping
from taktik_mapping.model import Placement, Plan, Task

__all__ = ["Mapping", "Placement", "Plan", "Task"]
