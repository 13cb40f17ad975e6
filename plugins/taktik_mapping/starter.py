import taktik
from taktik.fields import by_machine
from taktik_mapping import Mapping


class Starter(taktik.Solver):
    """Give each type, or each task under one-to-one, the fastest machine that is still free."""

    name = "starter"
    problem = "mapping"
    method = "heuristic"

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        times = {kind: by_machine(table, instance.machines) for kind, table in instance.times.items()}
        machine_of: dict[str, str] = {}
        taken: set[str] = set()
        placements = []
        for task in sorted(instance.tasks, key=lambda task: len(times[task.type])):  # the choosiest first
            group = task.name if instance.rule == "one-to-one" else task.type
            if group not in machine_of:
                free = [machine for machine in times[task.type] if instance.rule == "general" or machine not in taken]
                if not free or run.should_stop():
                    return
                machine_of[group] = min(free, key=times[task.type].__getitem__)
                taken.add(machine_of[group])
            placements.append({"task": task.name, "machine": machine_of[group], "share": 1})
        run.offer({"placements": placements})
