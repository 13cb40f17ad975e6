"""Priority rules: orders of the tasks from which a good first plan is built."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np

import taktik
from taktik_engines.arrays import Floats
from taktik_scheduling.bounds import earliest_job_ends, earliest_of, least_makespan
from taktik_scheduling.data import INVALID, NEVER, ShopData, ShopTimetable, Timetables, shop_data_of
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.engine.layout import all_pending, begun_first
from taktik_scheduling.engine.misses import misses_of, report_miss
from taktik_scheduling.engine.state import Pending
from taktik_scheduling.model import Shop
from taktik_scheduling.solvers.shared.last_resorts import last_resorts
from taktik_scheduling.solvers.shared.repairing import repaired
from taktik_scheduling.solvers.shared.structure import is_summed, latest_starts
from taktik_scheduling.solvers.shared.urgency import Rule, Urgencies
from taktik_scheduling.solvers.shared.waiting import just_in_time

# The rules are tried in turn until they have sought so many places, compiled or in plain Python.
_EFFORT, _INTERPRETED_EFFORT = 200_000, 200
_PATIENCE_WITHOUT_A_PLAN = 3
# All tasks that wait for a machine are tried again each time that it is taken, which on long queues takes too long.
_MOST_POLLS_BY_URGENCY = 1500
# With more, plain Python would take about as long as the compile.
_MOST_MODES_BEFORE_A_COMPILE = 5000
# On work, setups and cost.
_CHARGES = ((1.0, 1.0, 4.0), (0.0, 0.0, 0.0), (4.0, 3.0, 1000.0))


def dispatch(shop: Shop, run: taktik.Run, is_compiled: bool = False, persists: bool = True) -> ShopTimetable | None:
    """Offer and return the best plan of the rules, which may be INVALID; None if it was stopped first."""
    builder = Builder(shop, is_compiled=is_compiled, by_urgency=_suits_urgency(shop_data_of(shop)))
    if run.best is None and len(builder.data.modes) <= _MOST_MODES_BEFORE_A_COMPILE and builder.must_compile:
        _offer_one_in_plain_python(shop, run)
    best = best_attempt(builder, run.should_stop, persists)
    if best is not None and best.priorities == INVALID:
        report_miss(run, builder.data, best)
    elif best is not None:  # only now, since a check takes longer than ten rules
        builder.timetables.offer(run, best)
    return best


def _offer_one_in_plain_python(shop: Shop, run: taktik.Run) -> None:
    """So that there is a plan to look at during the compile, with which its time is counted."""
    builder = Builder(shop)
    builder.is_compiled = False
    with run.compiling():
        timetable = next(repaired(builder, run.should_stop), None) or builder.built(
            next(_rules(builder.data)), run.should_stop
        )
        if timetable is not None and timetable.priorities != INVALID:
            run.offer(builder.timetables.decode(timetable))


def best_attempt(builder: Builder, should_stop: Callable[[], bool], persists: bool = False) -> ShopTimetable | None:
    """If it `persists`, it goes on where the rules get stuck. That takes the compiled engine."""

    def rank(timetable: ShopTimetable) -> tuple[Any, ...]:
        misses = misses_of(builder.data, timetable) if timetable.priorities == INVALID else ()
        return timetable.priorities, sum(miss.ticks for miss in misses)

    def attempts() -> Iterator[ShopTimetable | None]:
        yield from repaired(builder, should_stop)
        if builder.is_compiled:  # there is time for the rules too
            builder.effort = 0
        if _suits_urgency(builder.data):
            urgencies, polls = Urgencies(builder.data), count()
            pending = urgencies.pending(Rule(), urgencies.due)
            yield builder.built(pending, lambda: should_stop() or next(polls) > _MOST_POLLS_BY_URGENCY)
        yield from (builder.built(pending, should_stop) for pending in _rules(builder.data))

    best = None
    for timetable in attempts():
        if timetable is not None and (best is None or rank(timetable) < rank(best)):
            best = timetable
        patience = 1 if best is not None and best.priorities != INVALID else _PATIENCE_WITHOUT_A_PLAN
        if should_stop() or builder.effort > patience * (_EFFORT if builder.is_compiled else _INTERPRETED_EFFORT):
            break
    if persists and best is not None and best.priorities == INVALID:
        best = min([best, *last_resorts(builder.data, best, should_stop)], key=rank)
    if best is not None and best.priorities != INVALID:
        best = min([best, *just_in_time(builder, best, should_stop)], key=rank)
    return best


def _suits_urgency(data: ShopData) -> bool:
    return is_summed(data) and len(data.tasks) > 0 and not any(weights.get("changes") for weights in data.priorities)


def first_timetable(shop: Shop, run: taktik.Run, is_compiled: bool = False) -> ShopTimetable | None:
    """The run's best plan, or else that of the rules."""
    given = None if run.best is None else Timetables(shop_data_of(shop)).encode(run.best)
    return (
        dispatch(shop, run, is_compiled, persists=is_compiled)
        if given is None or given.priorities == INVALID
        else given
    )


def other_start(builder: Builder, should_stop: Callable[[], bool]) -> ShopTimetable | None:
    """The best of the plain orders. It leaves more idle than one by urgency, but gives up no job at the outset."""
    if not is_summed(builder.data) or builder.arrays.counts_changes:
        return None
    plans = [builder.built(pending, should_stop) for pending in _rules(builder.data, _CHARGES[:1])]
    return min(
        (plan for plan in plans if plan and plan.priorities != INVALID), key=lambda plan: plan.priorities, default=None
    )


def _rules(data: ShopData, ways: Sequence[tuple[float, float, float]] = _CHARGES) -> Iterator[Pending]:
    """Each order with each way to choose a mode. The likeliest comes first."""
    orders = list(_orders(data))
    charge = 5.0 if data.priorities[0].get("setup_time") else 1.0
    for work_charge, setup_charge, cost_charge in ways:
        charges = {
            "work_charge": work_charge,
            "setup_charge": setup_charge * charge,
            "cost_charge": cost_charge * _time_per_cost(data),
        }
        yield from (all_pending(data, begun_first(data, keys), **charges) for keys in orders)


def _time_per_cost(data: ShopData) -> float:
    """Of an average mode; 0 unless the first priority counts the cost."""
    if data.plant is None or not data.priorities[0].get("cost"):
        return 0.0
    rates = np.append(data.plant.machines["rate"], 0)[data.modes["machine"]] * float(data.tick)
    cost = (rates * data.modes["duration"] + data.plant.modes["cost"] + data.plant.setup_costs.mean()).sum()
    return float(max(data.modes["duration"].sum(), 1) / (cost or 1))


def _orders(data: ShopData) -> Iterator[Floats]:
    """Tasks with a deadline or a pin, and those that they wait for, come before all others."""
    tasks, length = data.tasks, max(1, least_makespan(data.shop))
    due = np.where(data.jobs["due"] < NEVER, np.maximum(data.jobs["due"], earliest_job_ends(data.shop)), 2.0 * length)
    by_jobs = _job_by_job(data, due, length)
    by_tails, by_due_dates = latest_starts(data, np.zeros(len(tasks))), latest_starts(data, due[tasks["job"]])
    orders = [*by_jobs, by_due_dates, by_tails] if is_summed(data) else [by_tails, by_due_dates, *by_jobs]
    if any(weights.get("changes") for weights in data.priorities):
        planned = tasks["planned_start"]
        behind_the_plan = planned.max(initial=0) + orders[0] - orders[0].min(initial=0)
        orders.insert(0, np.where(planned > -NEVER, planned, behind_the_plan))
    last_call = latest_starts(data, np.minimum(tasks["latest_end"], tasks["latest_start"] + data.shortest))
    is_firm = last_call < NEVER / 2
    for keys in orders:
        yield np.where(is_firm, last_call - last_call[is_firm].max(initial=0) + keys.min(initial=0) - 1, keys)
        if is_firm.any() and keys is by_due_dates:  # once, they only take their turn among the due dates
            yield np.minimum(keys, last_call)


def _job_by_job(data: ShopData, due: Floats, length: int) -> list[Floats]:
    """By mixtures of the due date and of the end that Smith's rule, by work per weight, would give each job."""
    job, earliest = data.tasks["job"], earliest_of(data.shop).start
    work = np.bincount(job, data.shortest, len(data.jobs)) + 1
    by_ratio = np.argsort(work / np.maximum(data.jobs["weight"], 1e-9), kind="stable")
    smith = np.zeros(len(data.jobs))
    smith[by_ratio] = np.cumsum(work[by_ratio]) / max(work.sum(), 1) * length
    within_job = earliest / (2.0 * max(length, earliest.max(initial=0)))
    mixtures = ((1 - share) * due + share * smith for share in (0.4, 0.7, 0.2, 1, 0))
    return [np.argsort(np.argsort(ends, kind="stable"))[job] + within_job for ends in mixtures]
