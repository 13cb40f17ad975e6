"""Which machines, resources, skills and materials cause the most lateness."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from taktik_scheduling.planning.explaining.chain import Order, Phase

_SUPPLIED = ("delivery", "producer")
_CONTENDED = (
    *("machine", "changeover", "resource", "too few", "break", "maximum lag", "held", "setup crew"),
    *("skill", "skill away", "staff", "full oven", "other family", "shared load", "reserved", *_SUPPLIED),
)
_UNFORCED = ("not begun", "pinned", "as planned", "idle", "lead time")


class Blame(NamedTuple):
    name: str
    lateness: int
    """In millionths, times the orders' weights."""
    share: float
    """Of all weighted lateness."""
    orders: int


def blame(late: Sequence[Order], chains: Mapping[str, list[Phase]], earliest: Mapping[str, int]) -> list[Blame]:
    """The lateness that an order would not have alone is split by how long it waited for each.

    A material is also charged with the lateness that it would cause even then.
    """
    caused, orders = Counter[str](), Counter[str]()
    for order in late:
        delays = _delays(chains[order.name])
        avoidable = max(0, min(order.lateness, order.end - earliest[order.name]))
        own = Counter[str]()
        # Of all its waits, so much would remain if it were alone.
        remaining, unavoidable = delays.total() - (order.end - earliest[order.name]), order.lateness - avoidable
        for material in _materials(chains[order.name]):
            wait = max(0, min(delays[material], remaining))
            own[material] = round(order.weight * (charged := min(wait, unavoidable)))
            delays[material], remaining, unavoidable = delays[material] - wait, remaining - wait, unavoidable - charged
        own = +own
        for name, delay in delays.items():
            if name is not None and avoidable and delay:
                own[name] += round(order.weight * avoidable * delay / delays.total())
        caused.update(own)
        orders.update(own.keys())
    total = sum(order.weight * order.lateness for order in late)
    return [
        Blame(name, lateness, lateness / total, orders[name]) for name, lateness in caused.most_common() if lateness
    ]


def _materials(chain: list[Phase]) -> list[str]:
    parts = (part for phase in chain for part in phase.parts)
    return list(dict.fromkeys(part.name for part in parts if part.cause in _SUPPLIED and part.name is not None))


def _delays(chain: list[Phase]) -> Counter[str | None]:
    """The nights within a wait are charged to what the task was waiting for. None is for waits with no such cause."""
    delays = Counter[str | None]()
    for phase in chain:
        parts = [part for part in phase.parts if part.cause in (*_CONTENDED, *_UNFORCED)]
        counted = sum(part.length for part in parts)
        for cause, name, length in parts:
            whole = length * (phase.end - phase.begin) // counted if phase.kind == "wait" else length
            delays[name if cause in _CONTENDED else None] += whole
    return delays
