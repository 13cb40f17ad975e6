"""A schedule for people: its tables, and a Gantt chart with the critical tasks marked."""

from collections import defaultdict

from taktik.exact import exact, plain
from taktik.views import Bar, Bars, Cell, Description, Table
from taktik.wording import counted, figure
from taktik_scheduling.model import Schedule, ScheduledTask, Scheduling


def describe(instance: Scheduling, solution: Schedule) -> Description:
    lane = {machine: number for number, machine in enumerate(instance.machines)}
    entries = sorted(solution.tasks, key=lambda entry: (lane[entry.machine], entry.start, entry.end))
    critical = critical_tasks(instance, entries)
    tasks = {task.name: task for task in instance.tasks}
    has_jobs = any(task.job is not None for task in instance.tasks)

    rows: list[list[Cell]] = []
    bars = []
    for entry in entries:
        task, marked = tasks[entry.task], entry.task in critical
        rows.append([entry.task, *[task.job] * has_jobs, entry.machine, entry.start, entry.end, marked])
        details = [f"job {task.job}"] if task.job is not None else []
        details += [f"after {', '.join(task.after[:8])}{', ...' * (len(task.after) > 8)}"] if task.after else []
        details += [f"released at {figure(task.release)}"] if task.release else []
        group = task.job if task.job is not None else "" if has_jobs else entry.task
        bars.append(Bar(lane[entry.machine], entry.start, entry.end, entry.task, group, "\n".join(details), marked))

    columns = ["task", *["job"] * has_jobs, "machine", "start", "end", "critical"]
    return Description(
        facts=[("size", f"{counted(len(tasks), 'task')} on {counted(len(lane), 'machine')}")],
        tables=[Table("tasks", columns, rows, in_terminal=len(rows) <= 20), _machine_table(instance, entries)],
        charts=[Bars("Schedule", "time", instance.machines, bars, marked_means="critical path")],
    )


def critical_tasks(instance: Scheduling, entries: list[ScheduledTask]) -> set[str]:
    """The tasks without slack: a chain leads from each to the last end, with no wait between two of its tasks."""
    by_name = {entry.task: entry for entry in entries}
    after = {task.name: task.after for task in instance.tasks}
    ending: defaultdict[tuple[str, float], list[ScheduledTask]] = defaultdict(list)
    for entry in entries:
        ending[entry.machine, entry.end].append(entry)
    makespan = max((entry.end for entry in entries), default=0)
    waiting = [entry for entry in entries if entry.end == makespan]
    critical = {entry.task for entry in waiting}
    while waiting:
        entry = waiting.pop()
        # Two tasks that take no time can pass each other, so neither holds the other up.
        ahead = [one for one in ending.get((entry.machine, entry.start), ()) if one.start < entry.end]
        for other in [*ahead, *map(by_name.__getitem__, after[entry.task])]:
            if other.end == entry.start and other.task not in critical:
                critical.add(other.task)
                waiting.append(other)
    return critical


def _machine_table(instance: Scheduling, entries: list[ScheduledTask]) -> Table:
    own: dict[str, list[ScheduledTask]] = {machine: [] for machine in instance.machines}
    for entry in entries:
        own[entry.machine].append(entry)
    span = max((entry.end for entry in entries), default=0) - min((entry.start for entry in entries), default=0)
    rows: list[list[Cell]] = []
    for machine, turns in own.items():
        busy = plain(exact(sum(turn.end - turn.start for turn in turns)))
        rows.append([machine, len(turns), busy, turns[-1].end if turns else None, busy / span if span else 0.0])
    columns = ["machine", "tasks", "busy", "last end", "utilisation"]
    return Table("machines", columns, rows, in_terminal=False, percent=["utilisation"])
