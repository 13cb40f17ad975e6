"""The arrays of one annealer."""

from typing import NamedTuple

from taktik_engines.arrays import Floats, Ints
from taktik_engines.randomness import RandomState
from taktik_scheduling.shop.data import Records, record_type

MAKESPAN, TARDINESS, LATE_JOBS, MAX_TARDINESS, FLOW_TIME, SETUP_TIME, CHANGES = range(7)
"""The measures, in the order of `values.MEASURES`."""
JOBS, RIPPLE, LANES, PUSH = range(4)
"""The kinds of move."""
PRESENT, TRIAL, BEST = range(3)
"""The rows of `Memory.values`."""

DIALS = record_type("level improvements calendar", "temperature typical smoothing stretch economy compactness per_tardy per_late per_end")
"""`level` is the column of `values` that is annealed; those before it must not rise.

The temperature follows so that the share `acceptance` of the worse plans is accepted. `compactness` is the charge on
the sum of the jobs' ends, which leads across plateaus. The last three are what a job's end costs at the level.
"""


class Memory(NamedTuple):
    dials: Records
    values: Floats
    """For each of the three plans: its violation, its priorities, and the sum of its jobs' ends."""
    efforts: Floats
    """By kind of move, the effort so far over its share."""
    shares: Floats
    jobs_left: Ints
    """By job, how many of its tasks are lifted."""
    ends: Ints
    random: RandomState
    tuning: Floats
