"""The rules of a roster. This is the definition of the problem, and no solver shares its code."""

from collections import defaultdict

from taktik import InvalidSolutionError
from taktik.wording import quoted
from taktik_fleet.model import Fleet, Roster


def fleet_size(instance: Fleet, solution: Roster) -> int:
    jobs = {job.name: job for job in instance.jobs}
    produced = dict.fromkeys(jobs, 0)
    robots: defaultdict[int, int] = defaultdict(int)

    for team in solution.teams:
        if team.job not in jobs:
            raise InvalidSolutionError(f"the instance has no job {quoted(team.job)}")
        if not 1 <= team.period <= instance.periods:
            raise InvalidSolutionError(
                f"a team works on the job {quoted(team.job)} in period {team.period}, "
                f"but the periods are numbered from 1 to {instance.periods}"
            )
        if team.size < 1:
            raise InvalidSolutionError(f"a team on the job {quoted(team.job)} in period {team.period} has no robots")
        produced[team.job] += team.count * jobs[team.job].capacity.get(team.size, 0)
        robots[team.period] += team.count * team.size

    for name, job in jobs.items():
        if produced[name] < job.demand:
            raise InvalidSolutionError(
                f"the job {quoted(name)} produces {produced[name]:,}, short of its demand of {job.demand:,}"
            )

    return max(robots.values(), default=0)
