"""An instance as solvers see it: the jobs that have demand, each with the team sizes worth using."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import taktik
from taktik_fleet.model import Fleet, Job

USUAL_TEAM = 50
"""With larger teams, the tables of bot-approx and the graph of arc-flow are no longer quick."""

Teams = dict[int, int]
"""How many teams of each size work on one job, over all periods."""
Packing = list[Teams]
"""The teams of each need, not yet placed in periods."""
TeamCounts = Mapping[tuple[int, int, int], int]
"""How many teams there are by period (from 0), need and size."""


@dataclass(frozen=True)
class Need:
    name: str
    demand: int
    capacity: dict[int, int]
    """Rises with the size, and is never above the demand."""
    least_teams: dict[int, Teams] = field(default_factory=dict)
    """The teams of least volume that are known so far, by the largest size allowed."""

    def sizes_up_to(self, largest: int) -> dict[int, int]:
        return {size: output for size, output in self.capacity.items() if size <= largest}

    def output(self, teams: Teams) -> int:
        return sum(self.capacity[size] * count for size, count in teams.items())

    def most_teams(self, size: int) -> int:
        return -(-self.demand // self.capacity[size])


@dataclass(frozen=True)
class ProblemData:
    needs: list[Need]
    sizes: list[int]
    """The useful team sizes of all jobs, largest first."""

    @property
    def largest_team(self) -> int:
        return self.sizes[0] if self.sizes else 0

    def decode(self, counts: TeamCounts) -> dict[str, Any]:
        """The roster in the jobs' names, without the teams that no demand needs."""
        needs = self.needs
        surplus = [-need.demand for need in needs]
        for (_, number, size), count in counts.items():
            surplus[number] += count * needs[number].capacity[size]
        teams = []
        for (period, number, size), count in sorted(counts.items(), reverse=True):
            output = needs[number].capacity[size]
            idle = max(0, min(count, surplus[number] // output))
            surplus[number] -= idle * output
            if count > idle:
                teams.append({"period": period + 1, "job": needs[number].name, "size": size, "count": count - idle})
        return {"teams": teams[::-1]}


@taktik.per_instance
def data_of(instance: Fleet) -> ProblemData:
    needs = [Need(job.name, job.demand, _useful_sizes(job)) for job in instance.jobs if job.demand]
    return ProblemData(needs, sorted({size for need in needs for size in need.capacity}, reverse=True))


def best_size(capacity: Mapping[int, int]) -> int:
    """The paper's optimal configuration: the size that produces most a robot."""
    return max(capacity, key=lambda size: Fraction(capacity[size], size))


def volume(teams: Teams) -> int:
    """Robots times periods."""
    return sum(size * count for size, count in teams.items())


def _useful_sizes(job: Job) -> dict[int, int]:
    useful, most = {}, 0
    for size, output in sorted(job.capacity.items()):
        if min(output, job.demand) > most:
            useful[size] = most = min(output, job.demand)
    return useful
