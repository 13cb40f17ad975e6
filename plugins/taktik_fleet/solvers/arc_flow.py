"""Periods as paths through the positions 0 to H of the fleet, on which each arc is a team."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import taktik
from taktik_fleet.bounds import fleet_step, known_bound, lower_bound
from taktik_fleet.data import Packing, TeamCounts, data_of
from taktik_fleet.model import Fleet
from taktik_fleet.spreading import ensure_start

_MOST_ARCS = 50_000

Arc = tuple[int, int]
"""The robots that a period already uses, and the size of its next team."""


class ArcFlow(taktik.Solver):
    """An integer flow in which each period is a path of teams, so that their order does not count.

    The program grows with the fleet, not with the periods. It is solved for one fleet size after another.
    """

    name = "arc-flow"
    problem = "fleet"
    method = "mip"
    exact = True

    def declines(self, instance: Fleet) -> str | None:
        if _most_arcs(instance) > _MOST_ARCS:
            return f"a fleet of {lower_bound(instance):,} robots or more is too large for its graph"
        return None

    def role(self, instance: Fleet) -> taktik.Role:
        # With a large fleet and few periods, the paper's program is the smaller one.
        variables = instance.periods * sum(len(need.capacity) for need in data_of(instance).needs)
        return taktik.Role("proof", priority=30 if _most_arcs(instance) < 2 * variables else 10)

    def solve(self, instance: Fleet, options: taktik.Options, run: taktik.Run) -> None:
        if not ensure_start(instance, run):
            return
        run.raise_bound(lower_bound(instance))
        step = fleet_step(instance)
        undecided, rounds = -step, 0
        while not run.should_stop():
            low, high = known_bound(instance, run), int(run.best_objective or 0)
            if low >= high:
                return
            # The bound is usually the optimum. A size that takes long waits until the larger ones are settled.
            open_sizes = range(max(low, undecided + step), high, step)
            fleet = open_sizes[(len(open_sizes) - 1) // 2 if rounds else 0] if open_sizes else (high - 1) // step * step
            seconds = run.seconds_left / 2 if len(open_sizes) > 1 else math.inf
            if not _decide(instance, fleet, run, seconds):
                if seconds == math.inf:
                    return
                undecided = fleet
            rounds += 1


def _decide(instance: Fleet, fleet: int, run: taktik.Run, seconds: float) -> bool:
    """Offer a roster for this fleet, or raise the bound above it. False if neither was reached in time."""
    from taktik_engines.mip import Mip

    program = Mip()
    flow = {arc: program.variable(0, instance.periods, integer=True) for arc in _arcs(data_of(instance).sizes, fleet)}
    arriving: defaultdict[int, dict[int, float]] = defaultdict(dict)
    places: defaultdict[int, dict[int, float]] = defaultdict(dict)
    for (position, size), variable in flow.items():
        arriving[position][variable], arriving[position + size][variable] = -1, 1
        places[size][variable] = 1
    teams = []
    for need in data_of(instance).needs:
        if run.should_stop():
            return False
        capacity = need.sizes_up_to(fleet)
        teams.append({size: program.variable(0, need.most_teams(size), integer=True, cost=size) for size in capacity})
        program.at_least({teams[-1][size]: output for size, output in capacity.items()}, need.demand)
        for size, variable in teams[-1].items():
            places[size][variable] = -1
    for position, terms in arriving.items():
        program.at_least(terms, 0 if position else -instance.periods)
    for terms in places.values():
        program.at_least(terms, 0)

    # Any solution will do. The volume as the cost only steers HiGHS toward one.
    outcome = program.solve(run, seconds=seconds, options={"mip_abs_gap": math.inf})
    if outcome.status == "infeasible":
        run.raise_bound(fleet + 1)
    elif (values := outcome.values) is not None:
        packing = [{size: round(values[variable]) for size, variable in own.items()} for own in teams]
        paths = _paths({arc: round(values[variable]) for arc, variable in flow.items()})
        run.offer(data_of(instance).decode(_staffed(paths, packing)))
    return outcome.status == "infeasible" or outcome.values is not None


def _most_arcs(instance: Fleet) -> int:
    return (
        (lower_bound(instance) + data_of(instance).largest_team) * len(data_of(instance).sizes) // fleet_step(instance)
    )


def _arcs(sizes: list[int], fleet: int) -> Iterator[Arc]:
    """A period lists its teams largest first, so a team starts only where teams at least as large end."""
    reached = {0}
    for size in sizes:
        for position in range(fleet - size + 1):
            if position in reached:
                reached.add(position + size)
                yield position, size


def _paths(flow: dict[Arc, int]) -> Iterator[list[int]]:
    """The team sizes of each period."""
    leaving: defaultdict[int, list[int]] = defaultdict(list)
    for (position, size), periods in flow.items():
        leaving[position] += [size] * periods
    while leaving[0]:
        sizes, position = [], 0
        while leaving[position]:
            sizes.append(leaving[position].pop())
            position += sizes[-1]
        yield sizes


def _staffed(paths: Iterator[list[int]], packing: Packing) -> TeamCounts:
    """Give each place on the paths to a job that has a team of that size left."""
    waiting: defaultdict[int, list[int]] = defaultdict(list)
    for number, teams in reversed(list(enumerate(packing))):
        for size, count in teams.items():
            waiting[size] += [number] * count
    return Counter(
        (period, waiting[size].pop(), size) for period, sizes in enumerate(paths) for size in sizes if waiting[size]
    )
