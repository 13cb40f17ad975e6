"""How busy each machine is."""

from collections.abc import Callable

from taktik.exact import MILLION, exact, plain
from taktik.views import Cell, Table
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.model import ScheduledTask, Scheduling, oven_capacities
from taktik_scheduling.planning.stretches import Stretches


def machine_table(
    shop: Scheduling, entries: list[ScheduledTask], plan: Plan | None, show: Callable[[float], Cell]
) -> Table:
    """Utilisation is the share of its open time, from the first start to the last end, in which a machine works."""
    by_machine: dict[str | None, list[ScheduledTask]] = {machine: [] for machine in [*shop.machines, None]}
    for entry in entries:
        by_machine[entry.machine].append(entry)
    begin, end = min((entry.start for entry in entries), default=0), max((entry.end for entry in entries), default=0)
    rows: list[list[Cell]] = []
    for machine in shop.machines:
        turns = by_machine[machine]
        busy, span = sum(turn.end - turn.start for turn in turns), end - begin
        is_oven = machine in oven_capacities(shop)
        if plan and turns and (shop.has_calendars or plan.begun or is_oven):
            placed = [plan.by_name[turn.task] for turn in turns]
            facts = [stretch for run in placed if run.task.actual for stretch in plan.ever_at_work(run)]
            if is_oven:  # a load counts once
                facts = list(Stretches(stretch for run in placed for stretch in plan.ever_at_work(run)))
            is_open = plan.hours.open_together((machine,), round(begin * MILLION), round(end * MILLION))
            busy, span = (sum(high - low for low, high in stretches) / MILLION for stretches in (facts, is_open))
            busy += sum(run.duration for run in placed if not run.task.actual and not is_oven)
        last_end = show(max(turn.end for turn in turns)) if turns else None
        loads = len({plan.by_name[turn.task].load[0] for turn in turns}) if plan and is_oven else None
        counts = [len(turns), *[loads] * bool(shop.batching)]
        rows.append([machine, *counts, plain(exact(busy)), last_end, busy / span if span else 0.0])
    columns = ["machine", "tasks", *["loads"] * bool(shop.batching), "busy", "last end", "utilisation"]
    return Table("machines", columns, rows, in_terminal=False, percent=["utilisation"])
