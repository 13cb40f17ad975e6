import taktik
from taktik.fields import by_machine
from taktik_allocation import Allocation


class Starter(taktik.Solver):
    """Split the units evenly, and give each task to the machine that ends it first."""

    name = "starter"
    problem = "allocation"
    method = "heuristic"

    def declines(self, instance: Allocation) -> str | None:
        return "it needs a unit for every machine" if instance.units < len(instance.machines) else None

    def solve(self, instance: Allocation, options: taktik.Options, run: taktik.Run) -> None:
        units = instance.units // max(1, len(instance.machines))
        loads = dict.fromkeys(instance.machines, 0.0)
        placements = []
        for task in instance.tasks:
            if run.should_stop():
                return
            fixed = by_machine(task.fixed, instance.machines)
            scalable = by_machine(task.scalable, instance.machines)
            end, machine = min((loads[one] + fixed[one] + scalable[one] / units, one) for one in fixed)
            loads[machine] = end
            placements.append({"task": task.name, "machine": machine})
        run.offer({"tasks": placements, "machines": [{"machine": one, "units": units} for one in loads]})
