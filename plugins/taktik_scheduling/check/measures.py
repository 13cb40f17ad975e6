"""What a valid schedule achieves."""

from fractions import Fraction

from taktik.exact import MILLION, millionths
from taktik.fields import by_machine
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.check.setups import setup_cost
from taktik_scheduling.model import MEASURES, features_of, named_measures
from taktik_scheduling.model.moments import detailed_tasks
from taktik_scheduling.model.rules.costs import stated_costs


def job_ends(plan: Plan) -> dict[str, int]:
    ends: dict[str, int] = {}
    for placed in plan.by_name.values():
        if (job := placed.task.job) is not None and placed.end >= ends.get(job, placed.end):
            ends[job] = placed.end
    return ends


def measures_of(plan: Plan) -> dict[str, Fraction]:
    """Those that apply, and those that the objective names."""
    shop, ends = plan.shop, job_ends(plan)
    listed = [(job, millionths(job.weight), ends.pop(job.name)) for job in shop.jobs]
    lateness = [(weight, end - millionths(job.due)) for job, weight, end in listed if job.due is not None]
    unlisted = sum(ends.values()) + sum(placed.end for placed in plan.by_name.values() if placed.task.job is None)
    flow = sum(weight * (end - millionths(job.release)) for job, weight, end in listed) + unlisted * MILLION
    measures = {
        "makespan": Fraction(max((placed.end for placed in plan.by_name.values()), default=0), MILLION),
        "flow_time": Fraction(flow, MILLION**2),
    }
    if lateness:
        measures["tardiness"] = Fraction(sum(weight * late for weight, late in lateness if late > 0), MILLION**2)
        measures["late_jobs"] = Fraction(sum(weight for weight, late in lateness if late > 0), MILLION)
        measures["max_tardiness"] = Fraction(max(0, *(late for _, late in lateness)), MILLION)
    if "setups" in features_of(shop):
        measures["setup_time"] = Fraction(sum(turn.setup for turn in plan.turns), MILLION)
    if any(task.planned for _, task in detailed_tasks(shop)):
        measures["changes"] = Fraction(sum(not placed.is_as_planned for placed in plan.to_start if placed.task.planned))
    if "earliness" in features_of(shop):
        measures["lead_time"] = _lead_time(plan)
        if lateness:
            measures["earliness"] = Fraction(sum(-weight * late for weight, late in lateness if late < 0), MILLION**2)
    if stated_costs(shop):
        measures["cost"] = _cost(plan)
    named = named_measures(shop)
    return {name: measures.get(name, Fraction(0)) for name in MEASURES if name in measures or name in named}


def _lead_time(plan: Plan) -> Fraction:
    jobs: dict[str | Placed, list[Placed]] = {}
    for placed in plan.by_name.values():
        jobs.setdefault(placed if placed.task.job is None else placed.task.job, []).append(placed)
    weights: dict[str | Placed, int] = {job.name: millionths(job.weight) for job in plan.shop.jobs}
    spans = {job: max(one.end for one in tasks) - min(one.start for one in tasks) for job, tasks in jobs.items()}
    return Fraction(sum(weights.get(job, MILLION) * span for job, span in spans.items()), MILLION**2)


def _cost(plan: Plan) -> Fraction:
    shop, rates = plan.shop, by_machine(plan.shop.rates, plan.shop.machines)
    fixed = sum(millionths(placed.task.modes[placed.mode - 1].cost) for placed in plan.to_start if placed.mode)
    running = 0
    for before, placed, _ in plan.turns:
        machine = placed.machine or ""
        fixed += millionths(setup_cost(shop, machine, before.task if before else None, placed.task))
        running += millionths(rates.get(machine, 0)) * plan.work(placed)
    return Fraction(fixed, MILLION) + Fraction(running, MILLION**2)


def lateness_of(plan: Plan, ends: dict[str, int]) -> dict[str, int]:
    """Of each job with a due date, given `job_ends`. That of an early one is negative."""
    return {job.name: ends[job.name] - millionths(job.due) for job in plan.shop.jobs if job.due is not None}
