"""Instances and solutions of the fleet problem."""

import numbers
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field
from pydantic_core import PydanticCustomError

import taktik
from taktik import Fault
from taktik.fields import Count, repeated_names, too_many

MOST_PERIODS = 1_000_000
MOST_JOBS = 1_000_000
LARGEST_TEAM = 1_000
TEAM_SIZE_RULE = f"a team size must be a whole number from 1 to {LARGEST_TEAM:,}"

# Only one spelling of each size is taken, or "4" and "04" would silently become one key.
_SIZES = {str(size): size for size in range(1, LARGEST_TEAM + 1)}


def _team_size(key: object) -> int:
    if not isinstance(key, str | numbers.Integral) or str(key) not in _SIZES:
        raise PydanticCustomError("team_size", TEAM_SIZE_RULE)
    return _SIZES[str(key)]


class Job(taktik.Model):
    """A kind of work, such as moving pallets."""

    name: str
    demand: Count = Field(description="How much must be produced over all periods.")
    capacity: dict[Annotated[int, BeforeValidator(_team_size)], Count] = Field(
        description="By team size, what one team produces in one period. A size left out produces nothing."
    )


class Fleet(taktik.Instance):
    """Demands to meet with the fewest robots, which form new teams in each period."""

    problem: Literal["fleet"] = "fleet"
    periods: Count = Field(description="How many there are; at least 1.")
    jobs: list[Job]

    def faults(self) -> Iterator[Fault]:
        if not 1 <= self.periods <= MOST_PERIODS:
            yield Fault(f"there must be from 1 to {MOST_PERIODS:,} periods, not {self.periods:,}", ("periods",))
        yield from too_many(len(self.jobs), "jobs", MOST_JOBS)
        yield from repeated_names([job.name for job in self.jobs], "jobs", "job")


class Team(taktik.Model):
    """`count` teams of `size` robots each."""

    period: Count = Field(description="Numbered from 1.")
    job: str
    size: Count
    count: Count


class Roster(taktik.Solution):
    teams: list[Team]
