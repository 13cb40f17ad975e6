import taktik
from taktik_fleet import Fleet


class Starter(taktik.Solver):
    """Staff each job with teams of its most efficient size, shared evenly over the periods."""

    name = "starter"
    problem = "fleet"
    method = "heuristic"

    def solve(self, instance: Fleet, options: taktik.Options, run: taktik.Run) -> None:
        robots = dict.fromkeys(range(1, instance.periods + 1), 0)
        teams = []
        for job in (job for job in instance.jobs if job.demand):
            if run.should_stop():
                return
            size, output = max(job.capacity.items(), key=lambda entry: entry[1] / entry[0])
            needed = -(-job.demand // output)
            share, left_over = divmod(needed, instance.periods)
            for rank, period in enumerate(sorted(robots, key=lambda period: robots[period])[:needed]):
                count = share + (rank < left_over)
                robots[period] += count * size
                teams.append({"period": period, "job": job.name, "size": size, "count": count})
        run.offer({"teams": teams})
