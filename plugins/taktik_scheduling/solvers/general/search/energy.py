"""What a plan is worth to the annealer."""

import math

from taktik_engines.kernels import inlined, merged, step
from taktik_scheduling.data import NEVER
from taktik_scheduling.engine.costs import job_cost, peak_cost
from taktik_scheduling.engine.decoder import violation
from taktik_scheduling.engine.state import PartialPlan, ShopArrays
from taktik_scheduling.solvers.general.search.plant_state import plant_value
from taktik_scheduling.solvers.general.search.state import BEST, PRESENT, TRIAL, SearchState


@inlined
def job_end(shop: ShopArrays, plan: PartialPlan, number: int) -> int:
    """A lifted task counts with its old end."""
    job = shop.jobs[number]
    end = job.facts_end
    for member in range(job.first_member, job.stop_member):
        end = max(end, plan.places[shop.members[member]].end)
    return end


@inlined
def job_energy(shop: ShopArrays, search: SearchState, job: int, end: int) -> float:
    parameters = search.parameters[0]
    return job_cost(search.weights[parameters.level], shop.jobs[job], end) + parameters.end_charge * end


@step
def measure(shop: ShopArrays, plan: PartialPlan, search: SearchState) -> None:
    """Fill the row TRIAL of the values."""
    totals, values, parameters = plan.totals[0], search.values, search.parameters[0]
    makespan, lateness, ends = -NEVER, 0, 0.0
    for job in range(len(shop.jobs)):
        makespan = max(makespan, plan.job_ends[job])
        lateness = max(lateness, plan.job_ends[job] - shop.jobs[job].due)
        ends += plan.job_ends[job]
    values[TRIAL, 0] = violation(shop, plan)
    for level in range(1, len(search.weights)):
        weights = search.weights[level]
        value = peak_cost(weights, makespan, lateness) + plant_value(shop.plant, shop, plan, weights)
        if weights.tardiness + weights.late_jobs + weights.flow_time > 0:
            for job in range(len(shop.jobs)):
                value += job_cost(weights, shop.jobs[job], plan.job_ends[job])
        values[TRIAL, level] = value + weights.setup_time * totals.setup_time + weights.changes * totals.changes
    energy = values[TRIAL, parameters.level] + parameters.work_charge * totals.work + parameters.end_charge * ends
    values[TRIAL, -1] = energy + parameters.change_charge * totals.changes


@merged
def rise(search: SearchState) -> float:
    """By how much the trial is worse than the present plan; infinite if a column before the level differs."""
    values = search.values
    for column in range(search.parameters[0].level):
        if values[TRIAL, column] != values[PRESENT, column]:
            return math.inf if values[TRIAL, column] > values[PRESENT, column] else -math.inf
    return float(values[TRIAL, -1] - values[PRESENT, -1])


@merged
def is_best(search: SearchState) -> bool:
    values = search.values
    for column in range(values.shape[1] - 1):
        if values[TRIAL, column] != values[BEST, column]:
            return bool(values[TRIAL, column] < values[BEST, column])
    return False
