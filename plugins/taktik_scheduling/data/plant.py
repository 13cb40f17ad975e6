"""What the rules of a plant add to a shop's array form. Its tasks, modes and machines have the same numbers."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from taktik_engines.arrays import Flags, Floats, Ints
from taktik_engines.records import Record, Table
from taktik_scheduling.data.records import NONE, Demand

PLANT_FEATURES = ("skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs")


class PlantTask(Record):
    has_setup_work: bool
    earliest_setup: int
    """-NEVER unless its setup needs the part. Links from tasks that are still to do may add to it."""
    setup_calendar: int
    """When the resources that its setup names are open."""
    first_setup_need: int
    stop_setup_need: int
    first_setup_skill: int
    stop_setup_skill: int
    first_slot: int
    """A slot holds one unit of its staff. Those for its setup follow those for its run."""
    first_setup_slot: int
    stop_slot: int
    load_family: int
    """The tasks without a family share one."""
    volume: int
    """Its size."""
    max_duration: int
    first_flow: int
    stop_flow: int
    first_transfer: int
    stop_transfer: int


class PlantMode(Record):
    """Unlike a `ModeRecord`, it keeps its calendar and its needs where it takes no time, since its load may."""

    calendar: int
    first_need: int
    stop_need: int
    first_skill: int
    stop_skill: int
    held_until: int
    """By followers that are facts."""
    cost: float


class PlantMachine(Record):
    capacity: int
    """Of a load; NONE if it is no oven."""
    rate: float


class SkillNeed(Record):
    skill: int
    units: int
    first_candidate: int
    stop_candidate: int


class HoldRecord(Record):
    holder: int
    """A task; or, counted on behind the tasks, the machine whose last facts hold it."""
    follower: int
    until_end: bool


class Flow(Record):
    material: int
    taken: int
    given: int


class Supply(Record):
    """A stock, a receipt, or what a fact has yet to give."""

    material: int
    time: int
    amount: int


class TransferRecord(Record):
    source: int
    """NONE for a fact."""
    target: int
    least: int
    source_end: int
    """Of a fact."""
    source_shares: int
    """Plus the number of a mode, its place in `shares`."""
    target_shares: int


@dataclass(frozen=True, eq=False)
class PlantData:
    tasks: Table[PlantTask]
    modes: Table[PlantMode]
    machines: Table[PlantMachine]
    skill_needs: Table[SkillNeed]
    """For each mode or setup, the scarcest first."""
    candidates: Table[Demand]
    """A member, and what one unit takes of it. A slot holds a place in this table, or NONE."""
    openings: Ints
    """By resource, the calendar of when it is open."""
    holds: Table[HoldRecord]
    """By their holders."""
    flows: Table[Flow]
    supplies: Table[Supply]
    """By material and time."""
    material_units: list[Fraction]
    transfers: Table[TransferRecord]
    shares: Ints
    """The work that the first or the last pieces take. Of a begun task, what is left of that."""
    setup_costs: Floats
    """In the shape of `setup_tables`, or a single 0."""
    cost_unit: Fraction
    """Every cost is a whole multiple of it."""
    job_starts: Ints
    """By job, the first start of a task with an `actual`, or NEVER."""

    @property
    def slots(self) -> int:
        return int(self.tasks["stop_slot"].max(initial=0))

    @cached_property
    def is_oven(self) -> Flags:
        """By machine, with a last entry for NONE."""
        return np.append(self.machines["capacity"] != NONE, False)

    def setup_cost(self, table: int, family_before: int, family: int) -> float:
        tables, _, families = self.setup_costs.shape
        return float(
            self.setup_costs[min(table, tables - 1), min(family_before, families - 1), min(family, families - 1)]
        )

    def skills_of(self, task: int, mode: int | None) -> list[tuple[int, SkillNeed]]:
        """Each need of the mode, or without one of the task's setup, with its first slot."""
        record = self.tasks[task]
        first, stop, slot = record.first_setup_skill, record.stop_setup_skill, record.first_setup_slot
        if mode is not None:
            first, stop, slot = self.modes[mode].first_skill, self.modes[mode].stop_skill, record.first_slot
        needs = self.skill_needs[first:stop]
        return list(zip((slot + np.cumsum(needs["units"]) - needs["units"]).tolist(), needs, strict=True))
