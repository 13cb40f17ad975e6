"""The annealer's loop. A move changes a copy of the present plan, which then replaces it or is replaced by it."""

import math

from taktik_engines.kernels import inlined, kernel, step
from taktik_engines.randomness import uniform
from taktik_scheduling.shop.arrays import Arrays, Notes, State
from taktik_scheduling.shop.capacity import worked
from taktik_scheduling.shop.data import NONE
from taktik_scheduling.solvers.search.pushing import make_room, pass_on
from taktik_scheduling.shop.rebuilding import place_next, queue_lifted, violation
from taktik_scheduling.solvers.search import state as at
from taktik_scheduling.solvers.search.moves import lift_jobs, shift_tasks
from taktik_scheduling.solvers.search.state import BEST, PRESENT, TRIAL, Memory

# How quickly the temperature follows the share of accepted moves.
_GAIN = 0.02
# In `jobs_left`: the job's end is up to date.
_MEASURED = 2**62


@kernel
def anneal(arrays: Arrays, present: State, trial: State, best: State, notes: Notes, memory: Memory, moves: int) -> None:
    """`trial` is a copy of `present` before and after. With no moves, `present` is only measured and kept as the best."""
    dials, values = memory.dials[0], memory.values
    _measure(arrays, trial, notes, memory, False)
    values[PRESENT, -1] = values[TRIAL, -1]
    for _ in range(max(moves, 1)):
        threshold = -dials.temperature * math.log(1 - uniform(memory.random))
        is_complete = moves == 0 or _rebuild(arrays, present, trial, notes, memory, threshold)
        rise = math.inf
        if is_complete:
            _measure(arrays, trial, notes, memory, moves == 0)
            rise = _rise(memory)
        is_accepted = moves == 0 or rise <= threshold
        if is_complete and (moves == 0 or _is_best(memory)):
            _copy(arrays, trial, best)
            dials.improvements += 1
            for column in range(values.shape[1]):
                values[BEST, column] = values[TRIAL, column]
        if is_accepted:
            _copy(arrays, trial, present)
            for column in range(values.shape[1]):
                values[PRESENT, column] = values[TRIAL, column]
        else:
            _copy(arrays, present, trial)
        for lifted in range(notes.policy[0].lifted):
            task = notes.lifted[lifted]
            notes.tasks[task].is_lifted = notes.tasks[task].is_queued = memory.jobs_left[arrays.tasks[task].job] = 0
            memory.ends[arrays.tasks[task].job] = 0
        notes.policy[0].lifted = 0


@step
def _rebuild(arrays: Arrays, present: State, trial: State, notes: Notes, memory: Memory, threshold: float) -> bool:
    """Make the move of the kind that has had the least of its share. Give it up once it is unlikely to be accepted."""
    policy, random, kind = notes.policy[0], memory.random, 0
    for other in range(len(memory.efforts)):
        if memory.efforts[other] < memory.efforts[kind]:
            kind = other
    policy.effort, policy.keeps_order, policy.keeps_modes = 8 + len(arrays.tasks) // 32, False, False
    policy.thrift, policy.setup_charge = (
        memory.tuning[11] * uniform(random) ** 2,
        memory.tuning[12] * uniform(random) * arrays.weights[max(0, memory.dials[0].level - 1), at.SETUP_TIME] / (1e-9 + memory.dials[0].per_tardy),
    )
    if kind == at.JOBS:
        lift_jobs(arrays, trial, notes, memory)
    else:
        policy.keeps_order = kind != at.PUSH and uniform(random) < memory.tuning[13]
        policy.keeps_modes = uniform(random) < memory.tuning[16]
        shift_tasks(arrays, trial, notes, memory, kind)
    queue_lifted(arrays, trial, notes)
    # What the jobs that are still lifted could gain at most, and what those that are placed again have lost.
    hope, loss = 0.0, 0.0
    for lifted in range(policy.lifted):
        job = arrays.tasks[notes.lifted[lifted]].job
        if memory.jobs_left[job] == 0:
            hope += _cost(arrays, memory, job, present.job_ends[job]) - _cost(
                arrays, memory, job, arrays.jobs[job].earliest_end
            )
        memory.jobs_left[job] += 1
    may_give_up = memory.dials[0].level > 0 and not arrays.sizes[0].has_maxima
    weights, optimism = arrays.weights[max(0, memory.dials[0].level - 1)], memory.tuning[27] if kind == at.JOBS else memory.tuning[14]
    allowance = (
        threshold + weights[at.SETUP_TIME] * (present.totals[0].setup_time - trial.totals[0].setup_time) * optimism
    )
    allowance += weights[at.CHANGES] * present.totals[0].changes + memory.tuning[15] * memory.dials[0].typical
    may_give_up = may_give_up and weights[at.MAKESPAN] == 0 and weights[at.MAX_TARDINESS] == 0
    is_complete = True
    while policy.queued > 0 and is_complete:
        if kind == at.PUSH:
            make_room(arrays, trial, notes, notes.queue[0])
        task = place_next(arrays, trial, notes)
        if task == NONE:
            continue
        job = arrays.tasks[task].job
        if kind == at.PUSH:
            pass_on(arrays, present, trial, notes, task)
            if max(present.places[task].end, trial.places[task].end) >= memory.ends[job] or memory.ends[job] == 0:
                end = _job_end(arrays, trial, job)
                loss += _cost(arrays, memory, job, end) - _cost(arrays, memory, job, memory.ends[job] or present.job_ends[job])
                memory.ends[job] = end
                is_complete = not may_give_up or loss <= threshold + memory.tuning[26] * memory.dials[0].typical
            continue
        memory.jobs_left[job] -= 1
        if may_give_up and memory.jobs_left[job] == 0:
            before = _cost(arrays, memory, job, present.job_ends[job])
            hope -= before - _cost(arrays, memory, job, arrays.jobs[job].earliest_end)
            loss += _cost(arrays, memory, job, _job_end(arrays, trial, job)) - before
            is_complete = loss - optimism * hope <= allowance
    memory.efforts[kind] += policy.effort / memory.shares[kind]
    return is_complete


@inlined
def _cost(arrays: Arrays, memory: Memory, number: int, end: int) -> float:
    dials, job = memory.dials[0], arrays.jobs[number]
    late = float(max(0, end - job.due))
    if late > 0 and dials.smoothing > 0:
        is_open = worked(arrays, dials.calendar, max(end, 0)) - worked(arrays, dials.calendar, max(job.due, 0))
        late += dials.smoothing * (is_open * dials.stretch - late)
    lateness = dials.per_tardy * late + dials.per_late * (end > job.due)
    cost: float = job.weight * (lateness + dials.per_end * end) + dials.compactness * end
    return cost


@inlined
def _job_end(arrays: Arrays, state: State, number: int) -> int:
    job = arrays.jobs[number]
    end: int = job.facts_end
    for member in range(job.first_member, job.stop_member):
        end = max(end, state.places[arrays.members[member]].end)
    return end


@step
def _measure(arrays: Arrays, state: State, notes: Notes, memory: Memory, is_new: bool) -> None:
    for number in range(len(arrays.jobs) if is_new else 0):
        state.job_ends[number] = _job_end(arrays, state, number)
    for lifted in range(notes.policy[0].lifted):
        number = arrays.tasks[notes.lifted[lifted]].job
        if memory.jobs_left[number] != _MEASURED:
            state.job_ends[number], memory.jobs_left[number] = _job_end(arrays, state, number), _MEASURED
    makespan, tardiness, late_jobs, max_tardiness, flow_time, ends = -math.inf, 0.0, 0.0, 0.0, 0.0, 0.0
    for number in range(len(arrays.jobs)):
        job, end = arrays.jobs[number], state.job_ends[number]
        late = float(max(0, end - job.due))
        makespan, max_tardiness = max(makespan, end), max(max_tardiness, late)
        tardiness += job.weight * late
        late_jobs += job.weight * (late > 0)
        flow_time += job.weight * (end - job.release)
        ends += _cost(arrays, memory, number, end)
    totals, values = state.totals[0], memory.values[TRIAL]
    measures = makespan, tardiness, late_jobs, max_tardiness, flow_time, float(totals.setup_time), float(totals.changes)
    dials = memory.dials[0]
    weights = arrays.weights[max(0, dials.level - 1)]
    ends += weights[at.MAKESPAN] * makespan + weights[at.MAX_TARDINESS] * max_tardiness + dials.economy * totals.work
    ends += weights[at.SETUP_TIME] * totals.setup_time + weights[at.CHANGES] * totals.changes
    values[0] = violation(arrays, state)
    values[-1] = ends if dials.level else values[0]
    for priority in range(len(arrays.weights)):
        values[1 + priority] = 0
        for measure in range(len(measures)):
            values[1 + priority] += arrays.weights[priority, measure] * measures[measure]


@inlined
def _rise(memory: Memory) -> float:
    """By how much the trial is worse than the present plan; infinite if a column before the level differs."""
    dials, values = memory.dials[0], memory.values
    for column in range(dials.level):
        if values[TRIAL, column] != values[PRESENT, column]:
            return math.inf if values[TRIAL, column] > values[PRESENT, column] else -math.inf
    rise: float = values[TRIAL, -1] - values[PRESENT, -1]
    return rise


@inlined
def _is_best(memory: Memory) -> bool:
    values = memory.values
    for column in range(values.shape[1] - 1):
        if values[TRIAL, column] != values[BEST, column]:
            return bool(values[TRIAL, column] < values[BEST, column])
    return False


@step
def _copy(arrays: Arrays, source: State, target: State) -> None:
    for task in range(len(source.places)):
        target.places[task] = source.places[task]
    for machine in range(len(source.lengths)):
        first, target.lengths[machine] = arrays.stations[machine].first_seat, source.lengths[machine]
        for seat in range(first, first + source.lengths[machine]):
            target.seats[seat] = source.seats[seat]
    for node in range(source.totals[0].steps):
        target.steps[node] = source.steps[node]
    for stock in range(len(source.stocks)):
        target.stocks[stock] = source.stocks[stock]
    for job in range(len(source.job_ends)):
        target.job_ends[job] = source.job_ends[job]
    target.totals[0] = source.totals[0]
