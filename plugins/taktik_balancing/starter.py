import taktik
from taktik_balancing import Balancing


class Starter(taktik.Solver):
    """Share each item's pieces evenly, and give those left over to the least loaded machines."""

    name = "starter"
    problem = "balancing"
    method = "heuristic"

    def solve(self, instance: Balancing, options: taktik.Options, run: taktik.Run) -> None:
        loads = dict.fromkeys(range(1, instance.machines + 1), 0.0)
        placements = []
        for item in sorted(instance.items, key=lambda item: -item.size):
            if run.should_stop():
                return
            share, left_over = divmod(item.count, instance.machines)
            for rank, machine in enumerate(sorted(loads, key=lambda machine: loads[machine])[: item.count]):
                count = share + (rank < left_over)
                loads[machine] += count * item.size
                placements.append({"item": item.name, "machine": machine, "count": count})
        run.offer({"placements": placements})
