"""A plan for people: each machine's units, tasks and finishing time."""

from taktik.exact import plain
from taktik.views import Bar, Bars, Cell, Description, Table
from taktik.wording import counted, figure, listed
from taktik_allocation.check import duration, finishing_times
from taktik_allocation.model import Allocation, Plan, Task

_MOST_NAMES = 8
_MOST_TERMINAL_ROWS = 20


def describe(instance: Allocation, solution: Plan) -> Description:
    units = dict.fromkeys(instance.machines, 0) | {entry.machine: entry.units for entry in solution.machines}
    machine_of = {entry.task: entry.machine for entry in solution.tasks}
    own: dict[str, list[Task]] = {machine: [] for machine in instance.machines}
    for task in instance.tasks:
        own[machine_of[task.name]].append(task)
    finishes = finishing_times(instance, solution)
    makespan = max(finishes.values(), default=0.0)
    last = dict.fromkeys(machine for machine in own if own[machine] and finishes[machine] >= makespan * (1 - 1e-9))

    task_rows: list[list[Cell]] = []
    machine_rows: list[list[Cell]] = []
    bars = []
    for lane, (machine, tasks) in enumerate(own.items()):
        start = 0.0
        for task in tasks:
            time = duration(task, machine, units[machine])
            task_rows.append([task.name, machine, units[machine], _short(time), _short(start), _short(start + time)])
            details = f"{figure(duration(task, machine, 1))} with one unit"
            bars.append(Bar(lane, start, start + time, task.name, task.name, details, machine in last))
            start += time
        machine_rows.append([machine, units[machine], _short(start), start / (makespan or 1), _names(tasks)])

    facts = [
        ("size", f"{counted(len(instance.tasks), 'task')} on {counted(len(own), 'machine')}"),
        ("units", f"{sum(units.values()):,} of {instance.units:,} held"),
    ]
    if idle := [machine for machine, tasks in own.items() if not tasks]:
        facts.append(("idle", listed(idle)))
    task_columns = ["task", "machine", "units", "time", "start", "end"]
    machine_columns = ["machine", "units", "finish", "utilisation", "tasks"]
    lanes = [f"{machine} ({counted(held, 'unit')})" for machine, held in units.items()]
    return Description(
        facts=facts,
        tables=[
            Table("tasks", task_columns, task_rows, in_terminal=len(task_rows) <= _MOST_TERMINAL_ROWS),
            Table("machines", machine_columns, machine_rows, percent=["utilisation"]),
        ],
        charts=[Bars("Plan", "time", lanes, bars, marked_means="finishes last")],
    )


def _names(tasks: list[Task]) -> str:
    names = ", ".join(task.name for task in tasks[:_MOST_NAMES])
    return names if len(tasks) <= _MOST_NAMES else f"{names} and {len(tasks) - _MOST_NAMES:,} more"


def _short(time: float) -> float:
    """Without the noise that sums leave in the last digits."""
    return plain(float(f"{time:.12g}"))
