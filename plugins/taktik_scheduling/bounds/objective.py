"""The bounds with which every solve begins."""

from fractions import Fraction

from taktik_scheduling.bounds.measures import priority_bounds
from taktik_scheduling.bounds.plain import lower_bound
from taktik_scheduling.data import shop_data_of
from taktik_scheduling.data.timetables import step_of
from taktik_scheduling.model import Scheduling, features_of, grid_of, priorities_of, uses_only

# These only add rules to a plain shop, so its bounds on the makespan hold.
_FEATURES_OF_PLAIN_BOUNDS = ("objectives", "deadlines", "resources", "stocks", "calendars", "setups", "pins")

# Under these each measure is a whole number of ticks, counts or units of cost, times its weights.
_FEATURES_OF_STEPS = (
    "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
    "dated_hours", "working_time", "begun",
    "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
)  # fmt: skip


def first_bound(instance: Scheduling) -> Fraction | None:
    """On the first priority."""
    if not features_of(instance):
        return lower_bound(instance)
    bounds, weights = list(priority_bounds(instance)[:1]), priorities_of(instance)[0]
    if list(weights) == ["makespan"] and uses_only(instance, _FEATURES_OF_PLAIN_BOUNDS):
        bounds.append(weights["makespan"] * lower_bound(instance))
    return max(bounds, default=None)


def objective_step(instance: Scheduling) -> Fraction | None:
    """The optimum of the first priority is a whole multiple of this."""
    if not features_of(instance):
        return grid_of(instance)
    return step_of(shop_data_of(instance), 0) if uses_only(instance, _FEATURES_OF_STEPS) else None
