"""A roster for people: each period's teams, with identical periods grouped, and production against demand."""

from collections import Counter, defaultdict
from itertools import pairwise

from taktik.views import Bar, Bars, Cell, Description, Table
from taktik.wording import counted
from taktik_fleet.model import Fleet, Roster, Team

_ROWS_IN_TERMINAL = 40
_RANGES_IN_LANE = 3

Lineup = tuple[tuple[str, int, int], ...]
"""The job, size and count of each kind of team in one period."""


def describe(instance: Fleet, solution: Roster) -> Description:
    capacity = {job.name: job.capacity for job in instance.jobs}
    order = {name: number for number, name in enumerate(capacity)}
    teams = sorted((team for team in solution.teams if team.count), key=lambda t: (t.period, order[t.job], -t.size))
    outputs = [team.count * capacity[team.job].get(team.size, 0) for team in teams]
    rows: list[list[Cell]] = [
        [team.period, team.job, team.size, team.count, team.size * team.count, output]
        for team, output in zip(teams, outputs, strict=True)
    ]
    groups = _identical_periods(instance, teams)
    fleet = max(map(_robots, groups))
    volume = sum(team.size * team.count for team in teams)
    facts = [
        ("size", f"{counted(len(instance.jobs), 'job')} over {counted(instance.periods, 'period')}"),
        *([("utilisation", f"{volume / (fleet * instance.periods):.1%}")] if fleet else []),
    ]
    tables = [
        Table("teams", ["period", "job", "size", "count", "robots", "produced"], rows, in_terminal=False),
        _period_table(groups, fleet),
        _job_table(instance, teams, outputs),
    ]
    return Description(facts, tables, [_chart(instance, groups)])


def _identical_periods(instance: Fleet, teams: list[Team]) -> dict[Lineup, list[int]]:
    lineups: defaultdict[int, Counter[tuple[str, int]]] = defaultdict(Counter)
    for team in teams:
        lineups[team.period][team.job, team.size] += team.count
    groups: defaultdict[Lineup, list[int]] = defaultdict(list)
    for period, lineup in lineups.items():
        groups[tuple((job, size, count) for (job, size), count in lineup.items())].append(period)
    if idle := [period for period in range(1, instance.periods + 1) if period not in lineups]:
        groups[()] = idle
    return groups


def _period_table(groups: dict[Lineup, list[int]], fleet: int) -> Table:
    rows: list[list[Cell]] = []
    for lineup, periods in groups.items():
        teams = "; ".join(f"{job}: {_teams(size, count)}" for job, size, count in lineup) or "none"
        rows.append([", ".join(_ranges(periods)), _robots(lineup), _robots(lineup) / (fleet or 1), teams])
    shown = len(rows) <= _ROWS_IN_TERMINAL
    return Table("periods", ["periods", "robots", "utilisation", "teams"], rows, shown, percent=["utilisation"])


def _job_table(instance: Fleet, teams: list[Team], outputs: list[int]) -> Table:
    produced: Counter[str] = Counter()
    volume: Counter[str] = Counter()
    for team, output in zip(teams, outputs, strict=True):
        produced[team.job] += output
        volume[team.job] += team.size * team.count
    rows: list[list[Cell]] = [
        [job.name, job.demand, produced[job.name], produced[job.name] - job.demand, volume[job.name]]
        for job in instance.jobs
    ]
    columns = ["job", "demand", "produced", "surplus", "robot periods"]
    return Table("jobs", columns, rows, in_terminal=len(rows) <= _ROWS_IN_TERMINAL)


def _chart(instance: Fleet, groups: dict[Lineup, list[int]]) -> Bars:
    capacity = {job.name: job.capacity for job in instance.jobs}
    lanes, bars = [], []
    for lane, (lineup, periods) in enumerate(groups.items()):
        ranges = _ranges(periods)
        shown = ", ".join(ranges[:_RANGES_IN_LANE]) + ", ..." * (len(ranges) > _RANGES_IN_LANE)
        lanes.append(f"period{'s' * (len(periods) > 1)} {shown}")
        robots = 0
        for job, size, count in lineup:
            details = f"{_teams(size, count)}\n{count * capacity[job].get(size, 0):,} produced a period"
            bars.append(Bar(lane, robots, robots + size * count, job, job, details))
            robots += size * count
    return Bars("Teams", "robots", lanes, bars)


def _robots(lineup: Lineup) -> int:
    return sum(size * count for _, size, count in lineup)


def _teams(size: int, count: int) -> str:
    return f"{counted(count, 'team')} of {size}"


def _ranges(periods: list[int]) -> list[str]:
    breaks = [at for at, (one, other) in enumerate(pairwise(periods), 1) if other != one + 1]
    spans = ((periods[start], periods[end - 1]) for start, end in pairwise([0, *breaks, len(periods)]))
    return [str(first) if first == last else f"{first}-{last}" for first, last in spans]
