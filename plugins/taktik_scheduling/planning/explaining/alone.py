"""How early an order could end with the shop to itself. Times are in millionths."""

import contextlib
import time
import warnings
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

import taktik
from taktik.exact import MILLION, millionths
from taktik_scheduling.bounds import earliest_of
from taktik_scheduling.data import shop_data_of
from taktik_scheduling.model import Scheduling, features_of
from taktik_scheduling.planning.detours import setup_limits, with_limits
from taktik_scheduling.planning.explaining.chain import Order
from taktik_scheduling.planning.subshop import can_be_cut, is_favoured, sub_shop, with_ancestors

_SOLVER = "cp-sat"
_SECONDS_IN_ALL, _SECONDS_FOR_ONE = 3.0, 1.0


class Earliest(NamedTuple):
    end: int
    """No plan ends the order earlier."""
    is_exact: bool
    """Whether it could end just then, were it alone."""


def quick_bounds(shop: Scheduling, orders: Sequence[Order]) -> dict[str, int]:
    """By the calendars and lags, as if an order's own tasks were never in each other's way."""
    data = shop_data_of(shop)
    per_tick = int(data.tick * MILLION)
    ends = {name: end * per_tick for name, end in zip(data.task_names, earliest_of(shop).end.tolist(), strict=True)}
    return {order.name: max(ends.get(placed.task.name, placed.end) for placed in order.tasks) for order in orders}


def solved_alone(shop: Scheduling, orders: Sequence[Order]) -> dict[str, Earliest]:
    """For as many orders as a few seconds prove."""
    if not can_be_cut(shop):
        return {}
    orders = [order for order in orders if not all(placed.task.is_fact for placed in order.tasks)]
    ends: dict[str, Earliest] = {}
    # The solver may be turned off, or decline.
    with contextlib.suppress(taktik.TaktikError), warnings.catch_warnings():
        warnings.simplefilter("ignore", taktik.TaktikWarning)
        if orders:
            taktik.registry().solver(_SOLVER, shop.problem)().warm_up()
        until = time.monotonic() + _SECONDS_IN_ALL
        for order in takewhile(lambda _: time.monotonic() < until, orders):
            names = {placed.task.name for placed in order.tasks}
            alone, is_exact = _alone(shop, names)
            result = taktik.solve(alone, _SOLVER, _SECONDS_FOR_ONE, workers=1)
            if result.status == "optimal":
                ends[order.name] = Earliest(min(order.end, millionths(result.objective or 0)), is_exact)
    return ends


def _alone(shop: Scheduling, names: set[str]) -> tuple[Scheduling, bool]:
    """A shop whose flow time is the end of these tasks, and whether it has their true setups.

    Where another order's turn could shorten a setup, that is shortened here too, so that no plan ends earlier.
    """
    needed = with_ancestors(shop, names)
    part = sub_shop(shop, needed)
    limits = setup_limits(shop, needed) if "setups" in features_of(shop) else {}
    part = with_limits(part, shop, limits) if limits else part
    spare = "#" * (1 + max(len(task.job or "") for task in shop.tasks))  # a name that no job has
    tasks = [task.model_copy(update={"job": task.job or spare + "#" * (task.name in names)}) for task in part["tasks"]]
    own, quantities = {task.job for task in tasks if task.name in names}, {job.name: job.quantity for job in shop.jobs}
    jobs = [
        {"name": job, "weight": int(job in own), "quantity": quantities.get(job)}
        for job in {task.job for task in tasks}
    ]
    alone = shop.model_copy(update=part | {"tasks": tasks, "jobs": jobs, "objective": "flow_time"})
    return alone, not limits and not is_favoured(shop, needed)
