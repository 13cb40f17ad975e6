"""The beginning of a plan, as the brute force holds it."""

from collections.abc import Mapping
from typing import NamedTuple

from taktik_scheduling.model import Task, Way
from taktik_scheduling.samples.enumeration.clock import Owners, Time, number


class Part(NamedTuple):
    task: Task
    way: Way
    """That of a begun task has the work that remains for its duration."""


Load = tuple[Part, ...]
"""Tasks that start together on an oven, or one task anywhere."""


class Work(NamedTuple):
    """A load or a setup. It holds its needs while all of its owners are open."""

    start: Time
    end: Time
    owners: Owners
    needs: Mapping[str, Time]


class Turn(NamedTuple):
    """A load in its place. That of a begun task is its rest."""

    load: Load
    work: Work
    before: "Turn | None" = None
    """On its machine."""
    setup: Time = 0
    setup_start: Time = None
    """Of a setup that needs people or the part."""

    @property
    def machine(self) -> str | None:
        return self.load[0].way.machine

    @property
    def has_actual(self) -> bool:
        return self.load[0].task.actual is not None


class Draft(NamedTuple):
    turns: Mapping[str, Turn]
    """By the name of each task that has its place."""
    last: Mapping[str | None, Turn]
    """By machine."""
    prepared: Mapping[str | None, tuple[Load, Work]]
    """By machine, a setup that has begun, and the load that it is for."""
    works: tuple[Work, ...]

    def with_turn(self, turn: Turn) -> "Draft":
        turns = {**self.turns, **{task.name: turn for task, _ in turn.load}}
        last = self.last if turn.machine is None else {**self.last, turn.machine: turn}
        prepared = {machine: setup for machine, setup in self.prepared.items() if machine != turn.machine}
        return Draft(turns, last, prepared, (*self.works, turn.work))

    def with_setup(self, load: Load, work: Work) -> "Draft":
        prepared = {**self.prepared, load[0].way.machine: (load, work)}
        return self._replace(prepared=prepared, works=(*self.works, work))

    def key(self) -> object:
        """The same for drafts that differ only in the order of steps that start together on different machines."""

        def of(load: Load, work: Work) -> object:
            return (
                tuple((task.name, way.machine, way.mode) for task, way in load),
                work.start,
                frozenset(work.needs.items()),
            )

        turns = (
            (of(turn.load, turn.work), turn.setup_start, turn.before and turn.before.load[0].task.name)
            for turn in self.turns.values()
        )
        works = ((work.start, work.end, work.owners, frozenset(work.needs.items())) for work in self.works)
        return frozenset(turns), frozenset(of(*setup) for setup in self.prepared.values()), frozenset(works)

    def start_of(self, task: Task) -> Time:
        """The true one; None if it is not known yet."""
        if task.actual:
            return number(task.actual.start)
        return self.turns[task.name].work.start if task.name in self.turns else None

    def end_of(self, task: Task) -> Time:
        return self.turns[task.name].work.end if task.name in self.turns else None


def is_as_planned(load: Load, start: Time) -> bool:
    return all(
        task.planned is not None and (task.planned.machine, number(task.planned.start)) == (way.machine, start)
        for task, way in load
    )
