"""Begun work that goes on as soon as its calendars allow."""

from taktik import InputError, InvalidSolutionError
from taktik.exact import plain
from taktik.wording import quoted
from taktik_scheduling.check import evaluate
from taktik_scheduling.data import NEVER, Timetables, shop_data_of
from taktik_scheduling.model import Schedule, ScheduledTask, Scheduling, in_numbers
from taktik_scheduling.model.moments import stated_moment
from taktik_scheduling.planning.changes import Entries


def soonest_rests(state: Scheduling) -> dict[str, tuple[float, float]]:
    """By begun task, when it could resume and end were nothing in its way. One that never can is left out."""
    data, rests = shop_data_of(state), {}
    numbers = sorted(
        (int(data.tasks[task].first_mode) for task in data.true_starts), key=lambda at: data.modes[at].duration
    )
    longest_in = {int(data.modes[at].machine): data.modes[at] for at in numbers if data.is_in_oven[at]}
    for task in data.true_starts:
        mode = data.modes[data.tasks[task].first_mode]
        mode = longest_in.get(int(mode.machine), mode)
        resume, end = data.calendars[mode.calendar].earliest_run(mode, data.now)
        if end < NEVER:
            rests[data.task_names[task]] = plain(resume * data.tick), plain(end * data.tick)
    return rests


def with_expected_ends(state: Scheduling) -> Scheduling:
    """For a solver that cannot plan the rest of a task."""
    rests, tasks = soonest_rests(state), []
    for task in state.tasks:
        if task.actual and task.is_begun:
            if task.name not in rests:
                raise InputError(f"the task {quoted(task.name)} has begun, but what it needs is not open long enough")
            end = stated_moment(state, rests[task.name][1])
            task = task.model_copy(update={"actual": task.actual.model_copy(update={"end": end, "remaining": None})})
        tasks.append(task)
    return state.model_copy(update={"tasks": tasks})


def carried_on(state: Scheduling, old: Entries) -> Schedule | None:
    """The old plan with the past that the state has, if that keeps every rule."""
    shop = in_numbers(state)
    rests, rows, delayed = soonest_rests(shop), {}, {}
    for task in shop.tasks:
        entry = old.get(task.name)
        if actual := task.actual:
            resume, end = rests.get(task.name, (None, actual.end))
            machine = task.modes[actual.mode - 1].machine if actual.mode else actual.machine
            if end is None:
                return None
            row = ScheduledTask(
                task=task.name,
                machine=machine,
                mode=actual.mode,
                start=actual.start,
                end=end,
                resume=resume,
                staff=dict(actual.staff) or None,
            )
            if entry and entry.resume is not None and resume is not None and entry.resume > resume:
                delayed[task.name] = row.model_copy(update={"resume": entry.resume, "end": entry.end})
            rows[task.name] = row
        elif entry is None or entry.resume is not None:
            return None
        else:
            rows[task.name] = entry
    turns = {name: turn for turn, name in enumerate(old)}  # they decide between tasks that take no time
    names = sorted(rows, key=lambda name: turns.get(name, 0))
    if is_valid(state, plan := Schedule(tasks=[rows[name] for name in names])):
        return plan
    plan = Schedule(tasks=[delayed.get(name, rows[name]) for name in names])
    return tidied(state, plan) if delayed and is_valid(state, plan) else None


def is_valid(shop: Scheduling, plan: Schedule) -> bool:
    try:
        evaluate(shop, plan)
    except InvalidSolutionError:
        return False
    return True


def tidied(shop: Scheduling, plan: Schedule) -> Schedule:
    """A valid plan without needless waiting."""
    from taktik_scheduling.engine.builder import Builder  # it loads the compiler

    timetables = Timetables(shop_data_of(shop))
    timetable = timetables.encode(plan)
    tidy = Builder(in_numbers(shop), int(timetable.end.max(initial=0))).tidied(timetable)
    return plan if tidy is timetable else Schedule.parse(timetables.decode(tidy))
