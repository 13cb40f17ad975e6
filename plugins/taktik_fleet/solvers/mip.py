"""The paper's integer program, with a variable for each period, job and team size."""

from typing import Any

import taktik
from taktik_fleet.bounds import known_bound, lower_bound
from taktik_fleet.data import USUAL_TEAM, data_of
from taktik_fleet.model import Fleet
from taktik_fleet.paper import CITATION
from taktik_fleet.spreading import ensure_start

_MOST_VARIABLES = 100_000
_FEW_PERIODS = 12


class Mip(taktik.Solver):
    """An integer program with a variable for each period, job and team size.

    The periods are interchangeable, so it proves little beyond twenty of them. arc-flow has no such limit.
    """

    name = "mip"
    problem = "fleet"
    method = "mip"
    exact = True
    label = "Problem 1"
    citation = CITATION

    def declines(self, instance: Fleet) -> str | None:
        variables = instance.periods * sum(len(need.capacity) for need in data_of(instance).needs)
        if variables > _MOST_VARIABLES:
            return f"the periods times the team sizes of all jobs are {variables:,}, and it takes {_MOST_VARIABLES:,}"
        return None

    def role(self, instance: Fleet) -> taktik.Role | None:
        useful = instance.periods <= _FEW_PERIODS or data_of(instance).largest_team > USUAL_TEAM
        return taktik.Role("proof", priority=20) if useful else None

    def solve(self, instance: Fleet, options: taktik.Options, run: taktik.Run) -> None:
        if not ensure_start(instance, run) or run.should_stop():
            return
        from taktik_engines.mip import Mip as Program

        needs, program = data_of(instance).needs, Program()
        run.raise_bound(lower_bound(instance))
        low, high = known_bound(instance, run), int(run.best_objective or 0)
        fleet = program.variable(low, high, integer=True, cost=1)
        teams: dict[tuple[int, int, int], int] = {}
        robots: list[dict[int, float]] = [{fleet: -1} for _ in range(instance.periods)]
        for number, need in enumerate(needs):
            outputs = {}
            for size, output in need.capacity.items():
                if run.should_stop():
                    return
                for period in range(instance.periods):
                    variable = program.variable(0, min(high // size, need.most_teams(size)), integer=True)
                    teams[period, number, size] = variable
                    robots[period][variable], outputs[variable] = size, output
            program.at_least(outputs, need.demand)
        for terms in robots:
            program.at_most(terms, 0)

        def offer(values: Any) -> None:
            run.offer(
                data_of(instance).decode({key: n for key, variable in teams.items() if (n := round(values[variable]))})
            )

        def raise_bound(bound: float) -> None:
            if bound > low:  # up to there it only repeats what the program was told
                run.raise_bound(bound)

        program.solve(
            run,
            start={**_variables_of_best(instance, teams, run), fleet: high},
            on_solution=offer,
            on_bound=raise_bound,
        )


def _variables_of_best(instance: Fleet, teams: dict[tuple[int, int, int], int], run: taktik.Run) -> dict[int, float]:
    """HiGHS checks a warm start, so one with teams that the program lacks does no harm."""
    numbers = {need.name: number for number, need in enumerate(data_of(instance).needs)}
    counts = {(team.period - 1, numbers.get(team.job, -1), team.size): team.count for team in run.best.teams}
    return {teams[key]: count for key, count in counts.items() if key in teams}
