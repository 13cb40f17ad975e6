"""The arrays that a plant adds to the engine's shop and to its plan."""

from typing import NamedTuple

from taktik_engines.arrays import Flags, Floats, Ints
from taktik_engines.flat import addressed
from taktik_engines.records import Record, Rows
from taktik_scheduling.data.plant import Flow, HoldRecord, PlantMachine, PlantMode, PlantTask, SkillNeed, TransferRecord
from taktik_scheduling.data.records import Demand

ANYONE, SAME_IF_ON_TIME, SAME = range(3)
"""How far a task keeps to the staff that it had. The second means that they must be able to start at once."""


class PlantEntry(PlantTask):
    first_hold: int
    """Of those that it has."""
    stop_hold: int
    first_followed: int
    """Of those that it follows, in `followed`."""
    stop_followed: int


class MaterialEntry(Record):
    first_event: int


@addressed
class PlantArrays(NamedTuple):
    tasks: Rows[PlantEntry]
    """Behind the tasks stands a row for the facts of each machine, which has only their holds."""
    modes: Rows[PlantMode]
    machines: Rows[PlantMachine]
    skill_needs: Rows[SkillNeed]
    candidates: Rows[Demand]
    openings: Ints
    demand_for: Floats
    """By resource, how much others want it. Among equals, the least wanted member is taken."""
    most_units: Ints
    """By resource, its highest capacity."""
    holds: Rows[HoldRecord]
    followed: Ints
    flows: Rows[Flow]
    materials: Rows[MaterialEntry]
    transfers: Rows[TransferRecord]
    shares: Ints
    setup_costs: Floats
    job_starts: Ints
    tick: float
    """In the unit for which the rates are."""


class Turn(Record):
    head: int
    mate: int
    """The next task of its load, or NONE."""
    is_booked: bool
    """Whether the load has its resources. One that lost a task may no longer find them."""
    leaves: int
    is_open: bool
    """Whether a follower for which it holds the machine has no place yet."""
    stays_until: int
    """While its hold is open, for how long it expects to keep the machine."""
    is_set_up: bool
    """Whether the load's setup work is booked."""
    setup_start: int
    setup_end: int
    setup_for: int
    """The start of the load for which that setup was booked, now or last."""
    cost: float
    work: float
    """The scarce time that a load takes up of an oven."""


class Event(Record):
    time: int
    amount: int
    task: int
    """NONE for a supply."""


class Level(Record):
    """Of a material."""

    events: int
    last: int
    """The level after all events."""
    shortage: int
    is_changed: bool
    """Since a search last copied it."""


class CrewNeed(Record):
    resource: int
    earlier: int
    """The most that one of the earlier tasks of the load needs."""
    own: int


class Notes(Record):
    """What one step leaves for the next."""

    calendars: int
    needs: int
    duration: int
    pausable: bool
    """These four are of the crew."""
    joins: int
    """The head of the load that the place just found lies in, or NONE."""
    charge: float
    """On that place."""
    chosen_joins: int
    altered: int
    parked: int


@addressed
class PlantState(NamedTuple):
    turns: Rows[Turn]
    """Like `PlantArrays.tasks`."""
    staff: Ints
    """By slot. A lifted task keeps its entries, as a wish."""
    events: Rows[Event]
    """Those of each material by time, and at one time what comes before what goes."""
    levels: Rows[Level]
    altered: Ints
    """The turns that have changed since a search last copied them."""
    is_altered: Flags
    parked: Ints
    """The tasks that wait for a material that no placed task gives."""
    calendars: Ints
    """With `needs`, the crew for which a place is being sought."""
    needs: Rows[CrewNeed]
    tried: Ints
    """By slot, the staff of the place just found."""
    chosen: Ints
    starts: Ints
    """By candidate, when it could start."""
    notes: Rows[Notes]
