"""A distribution for people: what each machine holds, and the loads as stacked bars."""

from fractions import Fraction
from itertools import groupby
from operator import attrgetter

from taktik.exact import MILLION, millionths, plain
from taktik.views import Bar, Bars, Cell, Description, Table
from taktik.wording import counted, figure
from taktik_balancing.model import Balancing, Distribution, Placement

_ITEMS_NAMED = 8
_ROWS_IN_TERMINAL = 30


def describe(instance: Balancing, solution: Distribution) -> Description:
    sizes = {item.name: millionths(item.size) for item in instance.items}
    placements = sorted(
        (placement for placement in solution.placements if placement.count),
        key=lambda placement: (placement.machine, -sizes[placement.item]),
    )
    held = {machine: list(own) for machine, own in groupby(placements, attrgetter("machine"))}
    rows: list[list[Cell]] = []
    bars, loads = [], []
    for lane, (machine, own) in enumerate(held.items()):
        load = 0
        for placement in own:
            name, count, size = placement.item, placement.count, sizes[placement.item]
            start, load = load, load + count * size
            rows.append([name, machine, count, _amount(size), _amount(count * size)])
            details = f"{counted(count, 'piece')} of size {figure(_amount(size))}"
            bars.append(Bar(lane, _amount(start), _amount(load), _label(placement), name, details))
        loads.append(load)

    peak, idle = max(loads, default=0), instance.machines - len(held)
    machine_rows: list[list[Cell]] = [
        [machine, _amount(load), load / peak if peak else 0.0, _summary(own)]
        for (machine, own), load in zip(held.items(), loads, strict=True)
    ]
    pieces = sum(item.count for item in instance.items)
    of_pieces = f" ({counted(pieces, 'piece')})" if pieces != len(sizes) else ""
    least = 0 if idle else min(loads)
    facts = [
        ("size", f"{counted(len(sizes), 'item')}{of_pieces} on {counted(instance.machines, 'machine')}"),
        ("loads", f"from {figure(_amount(least))} to {figure(_amount(peak))}"),
        *([("idle", counted(idle, "machine"))] if idle else []),
    ]
    tables = [
        Table("placements", ["item", "machine", "count", "size", "load"], rows, in_terminal=False),
        Table(
            "machines",
            ["machine", "load", "utilisation", "items"],
            machine_rows,
            in_terminal=len(held) <= _ROWS_IN_TERMINAL,
            percent=["utilisation"],
        ),
    ]
    return Description(facts, tables, [Bars("Loads", "load", [f"machine {machine}" for machine in held], bars)])


def _amount(count: int) -> float:
    return plain(Fraction(count, MILLION)) if count % MILLION else count // MILLION


def _label(placement: Placement) -> str:
    return placement.item if placement.count == 1 else f"{placement.count:,} × {placement.item}"


def _summary(own: list[Placement]) -> str:
    named = ", ".join(map(_label, own[:_ITEMS_NAMED]))
    return named if len(own) <= _ITEMS_NAMED else f"{named} and {len(own) - _ITEMS_NAMED:,} more"
