"""The moves. Each marks the tasks to lift, and sets their keys and modes; the rebuilding does the rest."""

from taktik_engines.kernels import inlined, step
from taktik_engines.randomness import below, uniform
from taktik_scheduling.shop.arrays import Arrays, Notes, State
from taktik_scheduling.shop.calendar import NEVER
from taktik_scheduling.shop.data import NONE
from taktik_scheduling.shop.placing import seat_at, seat_of
from taktik_scheduling.shop.rebuilding import mark, mark_followers
from taktik_scheduling.solvers.search.state import LANES, MAKESPAN, MAX_TARDINESS, PUSH, Memory

_MOST_RIPPLED = 1500
# Jobs' keys lie so many horizons apart that their tasks do not mix.
_SPREAD = 100.0


@step
def pick_task(arrays: Arrays, state: State, memory: Memory) -> int:
    """Of a few random tasks, the one whose job costs the most or that breaks a limit."""
    dials, best, highest = memory.dials[0], 0, -1.0
    weights = arrays.weights[max(0, dials.level - 1)]
    for _ in range(1 + below(memory.random, int(memory.tuning[0]))):
        task = below(memory.random, len(arrays.tasks))
        own, place = arrays.tasks[task], state.places[task]
        job, end = arrays.jobs[own.job], state.job_ends[own.job]
        cost = job.weight * (dials.per_tardy * max(0, end - job.due) + dials.per_late * (end > job.due))
        cost += weights[MAKESPAN] * end + weights[MAX_TARDINESS] * max(0, end - job.due)
        if dials.level == 0:
            cost = place.missing + max(0, place.end - own.latest_end) + max(0, place.start - own.latest_start)
        if cost > highest:
            best, highest = task, cost
    return _critical(arrays, state, memory, best) if uniform(memory.random) < memory.tuning[17] else best


@inlined
def _critical(arrays: Arrays, state: State, memory: Memory, seed: int) -> int:
    """A task on the chain that sets the end of the seed's job; the longer it waited, the likelier."""
    job, task = arrays.jobs[arrays.tasks[seed].job], seed
    for at in range(job.first_member, job.stop_member):
        if state.places[arrays.members[at]].end > state.places[task].end:
            task = arrays.members[at]
    chosen, waited = task, 0.0
    while task != NONE:
        own, place, source = arrays.tasks[task], state.places[task], NONE
        ready = own.earliest_start
        for at in range(own.first_link, own.stop_link):
            link = arrays.links[at]
            if state.places[link.source].end + link.least > ready:
                ready, source = state.places[link.source].end + link.least, link.source
        wait = (max(0, place.start - ready) + arrays.modes[place.mode].duration / 8 + 1) ** 0.5
        waited += wait
        if uniform(memory.random) * waited < wait:
            chosen = task
        task = source
    return chosen


@inlined
def _ready(arrays: Arrays, state: State, task: int) -> int:
    """About when it could start, were the shop empty but its sources where they are."""
    own = arrays.tasks[task]
    ready: int = own.earliest_start
    for at in range(own.first_link, own.stop_link):
        link = arrays.links[at]
        source = state.places[link.source]
        ready = max(ready, source.end + link.least if link.from_end and not link.to_end else source.start)
    return min(ready, state.places[task].start)  # type: ignore[no-any-return]


@inlined
def _any_mode(arrays: Arrays, memory: Memory, task: int) -> int:
    own = arrays.tasks[task]
    mode: int = own.first_mode + below(memory.random, own.stop_mode - own.first_mode)
    return mode


@step
def _neighbour(arrays: Arrays, state: State, memory: Memory, task: int, time: int) -> int:
    """A task near this time on one of the task's machines; where it has none, any that runs about then."""
    machine = arrays.modes[_any_mode(arrays, memory, task)].machine
    if machine != NONE and state.lengths[machine] > 0:
        first = arrays.stations[machine].first_seat
        seat = seat_at(arrays, state, machine, time) + below(memory.random, 3) - 1
        other: int = state.seats[max(first, min(seat, first + state.lengths[machine] - 1))]
        return other
    nearest = below(memory.random, len(arrays.tasks))
    for _ in range(8):
        other = below(memory.random, len(arrays.tasks))
        if abs(state.places[other].start - time) < abs(state.places[nearest].start - time):
            nearest = other
    return nearest


@inlined
def _urgency(arrays: Arrays, state: State, task: int) -> float:
    job = arrays.jobs[arrays.tasks[task].job]
    slack = job.due - state.job_ends[arrays.tasks[task].job]
    urgency: float = job.weight if slack <= 0 else -slack
    return urgency


@step
def lift_jobs(arrays: Arrays, state: State, notes: Notes, memory: Memory) -> None:
    """A job and a few that stand in its way, to be placed again job by job, in whatever modes suit them."""
    random, seed = memory.random, pick_task(arrays, state, memory)
    job, task = arrays.jobs[arrays.tasks[seed].job], seed
    span = state.places[seed].end - _ready(arrays, state, seed)
    reach, is_mixed = uniform(random) - memory.tuning[19] + 0.5, uniform(random) < memory.tuning[20]
    for turn in range(1 + below(random, int(memory.tuning[1]))):
        if turn > 0:
            member = arrays.members[job.first_member + below(random, job.stop_member - job.first_member)]
            if uniform(random) < memory.tuning[21]:
                member = seed
            if uniform(random) < memory.tuning[2]:
                member = notes.lifted[below(random, notes.policy[0].lifted)]
            start = state.places[member].start
            earliest = _ready(arrays, state, member) if reach < 0.5 else arrays.tasks[member].earliest_start
            task = _neighbour(arrays, state, memory, member, start - int(uniform(random) * (start - earliest)))
            if uniform(random) < memory.tuning[18]:
                rival = _neighbour(arrays, state, memory, member, start - int(uniform(random) * (start - earliest)))
                if _urgency(arrays, state, rival) < _urgency(arrays, state, task):
                    task = rival
        own = arrays.jobs[arrays.tasks[task].job]
        since = state.places[task].start if uniform(random) < memory.tuning[3] else -NEVER
        key = uniform(random) if turn > 0 else uniform(random) - memory.tuning[4]
        for at in range(own.first_member, own.stop_member):
            member = arrays.members[at]
            if state.places[member].start >= since and not notes.tasks[member].is_lifted:
                mark(notes, state, member)
                note = notes.tasks[member]
                note.key, note.mode = (key - 2) * _SPREAD * arrays.sizes[0].horizon + note.key, NONE
                if is_mixed:
                    note.key = state.places[member].start + (key - 0.5) * 2 * span
                note.is_free = uniform(random) < 0.5
                if uniform(random) < memory.tuning[5]:
                    note.mode, note.is_free = _any_mode(arrays, memory, member), True
    mark_followers(arrays, state, notes)


@step
def shift_tasks(arrays: Arrays, state: State, notes: Notes, memory: Memory, kind: int) -> None:
    """Give a task, a batch or a job another turn, and lift what follows: on all machines, or on those concerned."""
    random, task = memory.random, pick_task(arrays, state, memory)
    place, choice = state.places[task], uniform(random)
    job = arrays.jobs[arrays.tasks[task].job]
    is_job = choice < memory.tuning[6] and job.stop_member - job.first_member > 1
    earliest = arrays.tasks[task].earliest_start if is_job else _ready(arrays, state, task)
    span = max(place.start - earliest, place.end - place.start)
    if uniform(random) < memory.tuning[7]:
        time = place.start - int(uniform(random) ** memory.tuning[25] * span)
    else:
        time = place.end + int(uniform(random) ** memory.tuning[25] * span)
    other = _neighbour(arrays, state, memory, task, time)
    for _ in range(4 if uniform(random) < memory.tuning[8] else 0):  # look for its own family
        if other == task or arrays.tasks[other].family != arrays.tasks[task].family:
            other = _neighbour(arrays, state, memory, task, place.start + int((2 * uniform(random) - 1.3) * span))
    target = state.places[other].start + (0.5 if uniform(random) < 0.3 else -0.5)
    machine = arrays.modes[state.places[other].mode].machine
    _move(arrays, state, notes, memory, task, target, machine, is_job)
    if other != task and uniform(random) < memory.tuning[9]:
        _move(arrays, state, notes, memory, other, place.start, arrays.modes[place.mode].machine, is_job)
    elif not is_job and arrays.modes[place.mode].machine != NONE and uniform(random) < memory.tuning[10]:
        _move_batch(arrays, state, notes, memory, task, target, machine)
    if kind == PUSH:
        depth = 1 + below(random, int(memory.tuning[22])) if uniform(random) < memory.tuning[23] else NEVER
        for at in range(notes.policy[0].lifted):
            moved = notes.lifted[at]
            note, mode = notes.tasks[moved], state.places[moved].mode
            note.pushes = depth
            if note.mode == NONE and uniform(random) < memory.tuning[24]:
                note.mode = mode
            own = arrays.modes[mode].machine
            if own != NONE:
                seat = seat_of(arrays, state, own, moved) + 1
                note.behind = state.seats[seat] if seat < arrays.stations[own].first_seat + state.lengths[own] else NONE
    else:
        _mark_later(arrays, state, notes, kind == LANES)
        mark_followers(arrays, state, notes)


@step
def _move(
    arrays: Arrays, state: State, notes: Notes, memory: Memory, task: int, key: float, machine: int, is_job: bool
) -> None:
    """Give the task this key and, if it can, this machine. The rest of its job moves as far, if `is_job`."""
    job, shift = arrays.jobs[arrays.tasks[task].job], key - state.places[task].start
    for at in range(job.first_member, job.stop_member if is_job else job.first_member):
        member = arrays.members[at]
        mark(notes, state, member)
        notes.tasks[member].key, notes.tasks[member].mode = state.places[member].start + shift, NONE
    mark(notes, state, task)
    own, note = arrays.tasks[task], notes.tasks[task]
    note.key, note.mode, note.is_free = key, NONE, True
    offset = below(memory.random, own.stop_mode - own.first_mode)
    for at in range(own.stop_mode - own.first_mode):
        mode = own.first_mode + (at + offset) % (own.stop_mode - own.first_mode)
        if arrays.modes[mode].machine == machine:
            note.mode = mode


@inlined
def _move_batch(
    arrays: Arrays, state: State, notes: Notes, memory: Memory, task: int, key: float, machine: int
) -> None:
    """The tasks behind it go along: those of its family, or else one or two."""
    own = arrays.modes[state.places[task].mode].machine
    seat, stop = seat_of(arrays, state, own, task), arrays.stations[own].first_seat + state.lengths[own]
    strangers = below(memory.random, 3)
    for at in range(seat + 1, min(stop, seat + 16)):
        follower = state.seats[at]
        strangers -= arrays.tasks[follower].family != arrays.tasks[state.seats[at - 1]].family
        if strangers < 0:
            break
        _move(arrays, state, notes, memory, follower, key + (at - seat) / 64, machine, False)


@inlined
def _mark_later(arrays: Arrays, state: State, notes: Notes, is_narrow: bool) -> None:
    """The tasks that run from the first old or new turn of a moved task on."""
    moved, since = notes.policy[0].lifted, float(NEVER)
    for at in range(moved):
        task = notes.lifted[at]
        turn = max(
            min(notes.tasks[task].key, state.places[task].start), _ready(arrays, state, task) if moved == 1 else 0
        )
        since = min(since, turn)
        for mode in (state.places[task].mode, notes.tasks[task].mode):
            machine = arrays.modes[mode].machine
            if is_narrow and mode != NONE and machine != NONE:
                first, stop = (
                    seat_at(arrays, state, machine, int(turn)),
                    arrays.stations[machine].first_seat + state.lengths[machine],
                )
                for seat in range(first, min(stop, first + _MOST_RIPPLED)):
                    mark(notes, state, state.seats[seat])
    if not is_narrow:
        for task in range(len(arrays.tasks)):
            if state.places[task].end >= since:
                mark(notes, state, task)
