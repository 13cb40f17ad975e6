"""A task as the floor is played through. Times and amounts are in millionths."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from taktik_scheduling.check.hours import Owner
from taktik_scheduling.model import Task


class Overlap(NamedTuple):
    """A transfer that leads to a task."""

    source: str
    lag: int
    share: Fraction


@dataclass(eq=False)
class Run:
    """A task that is reported, or that the old plan starts before now."""

    task: Task
    machine: str | None
    needs: dict[str, int]
    """With its staff, and without stocks."""
    start: int
    left: int
    """The work that is still to do."""
    is_reported: bool = False
    end: int | None = None
    pause: tuple[int, int] = (0, 0)
    """The old plan had it wait in this stretch, up to its `resume`."""
    rest: int = 0
    """It cannot have had less left than this before that pause."""
    counts_from: int | None = None
    """Work before this moment is in `left` already."""
    gives_way: bool = False
    """Whether the old plan had time for it to pause, so that others may have had its resources meanwhile."""
    must_end: bool = False
    """Whether it can no longer be done in this way, so that it has either ended or not begun."""
    duration: int = 0
    staff: dict[str, list[str]] = field(default_factory=dict)
    is_in_oven: bool = False
    mates: tuple["Run", ...] = ()
    """The other tasks of its load, which go along with it."""
    overlaps: tuple[Overlap, ...] = ()
    held_for: tuple[tuple[str, str | None], ...] = ()
    """The tasks for which it keeps its machine, each with the machine that the old plan gave it."""
    before: "Run | None" = None
    """On its machine."""

    @property
    def holds(self) -> tuple[Owner, ...]:
        names = [*([] if self.machine is None else [self.machine]), *self.needs]
        return (*names, None) if any(run.task.on_shift for run in (self, *self.mates)) else tuple(names)
