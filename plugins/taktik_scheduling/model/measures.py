"""The one table of what an objective can name. The check defines each measure's value."""

from typing import Literal, NamedTuple


class Measure(NamedTuple):
    feature: str | None
    """A shop that names the measure uses this feature."""
    over_jobs: Literal["sum", "peak"] | None
    """How it follows from the jobs' starts and ends, if it does. A sum is weighted."""
    is_time: bool = True
    """Otherwise it is a count, or money."""
    needs_due_dates: bool = False
    rewards_waiting: bool = False
    """Whether a later start can lower it."""


MEASURES = {
    "makespan": Measure(None, "peak"),
    "tardiness": Measure("objectives", "sum", needs_due_dates=True),
    "late_jobs": Measure("objectives", "sum", is_time=False, needs_due_dates=True),
    "max_tardiness": Measure("objectives", "peak", needs_due_dates=True),
    "flow_time": Measure("objectives", "sum"),
    "setup_time": Measure("objectives", None),
    "changes": Measure("objectives", None, is_time=False),
    "earliness": Measure("earliness", "sum", needs_due_dates=True, rewards_waiting=True),
    "lead_time": Measure("earliness", "sum", rewards_waiting=True),
    "cost": Measure("costs", None, is_time=False),
}
