"""A mapping for people: the throughput, what each machine does, the bottleneck and the parts to feed in."""

from collections import defaultdict

from taktik.views import Bar, Bars, Cell, Description, Table
from taktik.wording import counted, listed
from taktik_mapping.check import Flow, failure, flows
from taktik_mapping.instance import Mapping
from taktik_mapping.model import Plan

_ROWS_IN_TERMINAL = 20
_AT_PERIOD = 1 - 1e-6


def describe(instance: Mapping, solution: Plan) -> Description:
    position = {task.name: index for index, task in enumerate(instance.tasks)}
    ordered = sorted(flows(instance, solution), key=lambda flow: position[flow.task.name])
    own: dict[str, list[Flow]] = {machine: [] for machine in instance.machines}
    for flow in ordered:
        own[flow.machine].append(flow)
    loads = {machine: sum(flow.load for flow in turns) for machine, turns in own.items()}
    period = max(loads.values(), default=0)
    bottlenecks = dict.fromkeys(machine for machine, load in loads.items() if load >= period * _AT_PERIOD > 0)

    size = f"{counted(len(position), 'task')} on {counted(len(own), 'machine')}"
    facts = [("size", f"{size}, {instance.rule}{', split' * instance.split}")]
    if period:
        facts += [("throughput", f"{1 / period:.5g} products per unit of time"), ("bottleneck", listed(bottlenecks))]
    machines: list[list[Cell]] = [
        [
            machine,
            ", ".join(dict.fromkeys(flow.task.type for flow in turns)) or None,
            len(turns),
            loads[machine],
            loads[machine] / period if period else 0.0,
            machine in bottlenecks,
        ]
        for machine, turns in own.items()
    ]
    columns = ["machine", "type", "tasks", "load", "utilisation", "bottleneck"]
    machine_table = Table("machines", columns, machines, percent=["utilisation"])
    bars = [bar for lane, name in enumerate(own) for bar in _stacked(lane, own[name], name in bottlenecks)]
    return Description(
        facts=facts,
        tables=[_placement_table(ordered), machine_table, _input_table(instance, ordered)],
        charts=[Bars("Loads", "time per finished product", instance.machines, bars, marked_means="bottleneck")],
    )


def _placement_table(ordered: list[Flow]) -> Table:
    rows: list[list[Cell]] = [
        [task.name, task.type, machine, share, float(failure(task, machine)), started, load]
        for task, machine, share, started, load in ordered
    ]
    columns = ["task", "type", "machine", "share", "failure", "started", "load"]
    return Table("placements", columns, rows, in_terminal=len(rows) <= _ROWS_IN_TERMINAL, percent=["failure"])


def _input_table(instance: Mapping, ordered: list[Flow]) -> Table:
    """The parts that must enter each first task for one finished product."""
    fed = {task.next for task in instance.tasks}
    parts: defaultdict[str, float] = defaultdict(float)
    for flow in ordered:
        if flow.task.name not in fed:
            parts[flow.task.name] += flow.started
    rows: list[list[Cell]] = [[task, started, 1 / started] for task, started in parts.items()]
    return Table("inputs", ["first task", "parts per product", "yield"], rows, percent=["yield"])


def _stacked(lane: int, turns: list[Flow], marked: bool) -> list[Bar]:
    bars, start = [], 0.0
    for task, machine, share, started, load in turns:
        details = [f"type {task.type}", f"starts {started:.5g} products and loses {failure(task, machine):.2%}"]
        details += [f"{share:.1%} of the task"] * (share < 1)
        bars.append(Bar(lane, start, start + load, task.name, task.type, "\n".join(details), marked))
        start += load
    return bars
