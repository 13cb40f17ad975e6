"""Quick proofs that a shop has no plan, in the user's names."""

import math

import numpy as np

from taktik import InputError
from taktik.exact import MILLION, millionths
from taktik.wording import figure, quoted
from taktik_engines.arrays import Flags
from taktik_scheduling.bounds.bottlenecks import least_makespan
from taktik_scheduling.bounds.earliest import earliest_of
from taktik_scheduling.bounds.horizon import last_tick
from taktik_scheduling.bounds.plant_obstacles import plant_obstacles, setup_without_a_crew
from taktik_scheduling.bounds.supplies import earliest_supplies, material_too_short
from taktik_scheduling.data import NEVER, NONE, LinkRecord, ModeRecord, ShopData, shop_data_of
from taktik_scheduling.model import Shop, Task, per_shop, tasks_to_do, uses_only
from taktik_scheduling.model.limits import YEARS_LIMIT
from taktik_scheduling.model.phrases import due_moment, moment, names_of, together
from taktik_scheduling.model.rules.dated_hours import has_passing_hours

# Under these a task runs only as its own modes say, or longer and with more needs, and a stock is never filled up.
_FEATURES = (
    "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
    "dated_hours", "working_time", "begun",
    "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
)  # fmt: skip

_MOST_CAUSES = 3


@per_shop
def why_infeasible(shop: Shop) -> str | None:
    if not uses_only(shop, _FEATURES):
        return None
    data = shop_data_of(shop)
    return (
        _task_without_a_way(data)
        or setup_without_a_crew(data)
        or _stock_too_small(data)
        or material_too_short(data)
        or _limit_too_early(data)
    )


def why_it_never_ends(shop: Shop) -> str | None:
    """Of a shop that has no obstacle. Work that only takes too many years is refused."""
    if not shop.shifts or least_makespan(shop) <= last_tick(shop):
        return None
    if names := expiring_tasks(shop):
        return f"the rosters or the overtime end before there is room for all of {names_of(names)}"
    raise InputError(f"in the open time of its shifts, the work would end too far from 'start': {YEARS_LIMIT}")


@per_shop
def usable_modes(shop: Shop) -> Flags:
    """Whether each mode could run at some time, were it alone in the shop."""
    data = shop_data_of(shop)
    if not uses_only(shop, _FEATURES):
        return np.ones(len(data.modes), bool)
    usable = _can_run(data, data.now)
    usable[list(plant_obstacles(shop))] = False
    return usable


@per_shop
def expiring_tasks(shop: Shop) -> list[str]:
    """Those that cannot be put off for as long as one likes, since they need overtime, or a roster that ends."""
    data = shop_data_of(shop)
    if not has_passing_hours(shop) or not len(data.tasks):
        return []
    settled = max(data.now, *(calendar.repeats_from for calendar in data.calendars))
    closing = [number for number, calendar in enumerate(data.calendars) if calendar.after(settled, 1) >= NEVER]
    needs_setup = np.array([data.has_setups(machine) for machine in range(len(data.machines))] + [False])
    is_closing = np.append(np.isin(data.machines["calendar"], closing), False)
    expires = ~_can_run(data, settled) | (is_closing & needs_setup)[data.modes["machine"]]
    # Any mode that expires counts, since a pin or a stock may leave no other.
    tasks = {*data.modes["task"][expires].tolist(), *data.links["target"][np.isin(data.links["calendar"], closing)]}
    if data.plant and not set(closing).isdisjoint(data.plant.openings[data.needed_resources].tolist()):
        staffed = (data.plant.tasks["first_slot"] < data.plant.tasks["stop_slot"]) | (
            data.plant.tasks["has_setup_work"] > 0
        )
        tasks.update(np.flatnonzero(staffed).tolist())
    return [data.task_names[task] for task in sorted(tasks)]


def _can_run(data: ShopData, since: int) -> Flags:
    kinds = data.modes["calendar"] * (len(data.needs) + 1) + data.modes["first_need"]
    kinds = 4 * kinds + 2 * (data.modes["stop_need"] > data.modes["first_need"]) + data.modes["pausable"]
    _, examples, kind = np.unique(2 * kinds + data.may_stretch, return_index=True, return_inverse=True)
    longest = np.array([_longest_run(data, number, since) for number in examples.tolist()], np.int64)
    return np.asarray(data.modes["duration"] <= longest[kind])


def overdue_task(shop: Shop) -> str | None:
    """One that misses a limit even with the shop to itself."""
    data = shop_data_of(shop)
    if _task_without_a_way(data):
        return None
    earliest = earliest_of(shop)
    overdue = np.flatnonzero((earliest.start > data.tasks["latest_start"]) | (earliest.end > data.tasks["latest_end"]))
    return data.task_names[overdue[0]] if len(overdue) else None


def limit_name(data: ShopData, task: Task, number: int, field: str) -> str:
    """The rule that sets the task's `latest_end` or `latest_start`."""
    count = _millionths(data, data.tasks[field][number])
    when = moment(data.shop, count)
    if field == "latest_end":
        for name, time in ((task.job, _job_deadlines(data.shop).get(task.job)), (task.name, task.deadline)):
            if time is not None and millionths(time) == count:
                return f"the deadline of {quoted(name)} ({due_moment(data.shop, count)})"
    elif task.pinned and task.pinned.start is not None and millionths(task.pinned.start) == count:
        return f"the pin of {quoted(task.name)} ({when})"
    sources = [quoted(link.task) for link in task.links if link.max is not None]
    return f"the maximum lag from {sources[0] if len(sources) == 1 else 'a begun task'} to {quoted(task.name)} ({when})"


def _task_without_a_way(data: ShopData) -> str | None:
    for task in np.flatnonzero(data.tasks["first_mode"] == data.tasks["stop_mode"]).tolist():
        return f"the task {quoted(data.task_names[task])} is pinned to a machine or a mode on which it cannot run"
    for task in np.flatnonzero(data.least(~usable_modes(data.shop))).tolist():
        modes = np.flatnonzero(data.modes["task"] == task).tolist()
        causes = list(dict.fromkeys(_why_unusable(data, mode) for mode in modes[:_MOST_CAUSES]))
        if len(modes) > _MOST_CAUSES:
            causes.append("and so on")
        return f"the task {quoted(data.task_names[task])} can never run: {'; '.join(causes)}"
    return None


def _longest_run(data: ShopData, number: int, since: int) -> int:
    """The most work that a mode with this calendar and these needs can do in one go, from then on."""
    mode = data.modes[number]
    demands = [
        (data.calendars[data.capacities[resource]], math.ceil(amount * data.amount_units[resource]))
        for resource, amount in data.needs[mode.first_need : mode.stop_need].tolist()
    ]
    return data.calendars[mode.calendar].longest_run(mode, since, demands, bool(data.may_stretch[number]))


def _owners(data: ShopData, mode: ModeRecord) -> list[str]:
    """Those whose calendars it follows."""
    names = [] if mode.machine == NONE else [data.shop.machines[mode.machine]]
    names += [
        data.shop.resources[resource].name for resource, _ in data.needs[mode.first_need : mode.stop_need].tolist()
    ]
    return [*map(quoted, names), *(["the shop"] if tasks_to_do(data.shop)[mode.task].on_shift or not names else [])]


def _why_unusable(data: ShopData, number: int) -> str:
    if cause := plant_obstacles(data.shop).get(number):
        return cause
    mode = data.modes[number]
    for resource, count in data.needs[mode.first_need : mode.stop_need].tolist():
        amount, most = count * data.amount_units[resource], data.calendars[data.capacities[resource]].levels.max()
        if amount > int(most):
            name = quoted(data.shop.resources[resource].name)
            return f"it needs {figure(amount)} of {name}, whose capacity is at most {most}"
    owners = _owners(data, mode)
    verb, jointly = ("are", " together") if len(owners) > 1 else ("is", "")
    subject, calendar = ", ".join(owners), data.calendars[mode.calendar]
    if calendar.after(data.now, 1) >= NEVER:
        return f"{subject} {verb} never open{jointly}{' again' * (calendar.worked(data.now) > 0)}"
    longest_run = _longest_run(data, number, data.now)
    duration, longest = (figure(int(ticks) * data.tick) for ticks in (mode.duration, longest_run))
    if calendar.after(data.now, int(mode.duration)) >= NEVER:
        left = figure((calendar.worked(calendar.repeats_from) - calendar.worked(data.now)) * data.tick)
        return (
            f"it takes {duration}, but {subject} {verb} open{jointly} for only {left} more, until the last shift ends"
        )
    if mode.pausable:
        return (
            f"it takes {duration}, but {subject} have enough capacity for at most {longest}, "
            "and it cannot pause for a shift that has too little"
        )
    enough = " with enough capacity" if mode.stop_need > mode.first_need else ""
    return (
        f"it takes {duration} and cannot pause, but {subject} {verb} open{jointly}{enough} "
        f"for at most {longest} at a stretch"
    )


def _stock_too_small(data: ShopData) -> str | None:
    for stock in data.used_stocks:
        least, left = int(data.least(data.amounts(stock)).sum()), int(data.stocks[stock])
        if least > left:
            resource, unit = data.shop.resources[stock], data.amount_units[stock]
            is_drawn_on = left < resource.capacity // unit
            rest = (
                f"only {figure(left * unit)} is left" if is_drawn_on else f"there is only {figure(resource.capacity)}"
            )
            return f"the tasks use at least {figure(least * unit)} of {quoted(resource.name)}, but {rest}"
    return None


def _limit_too_early(data: ShopData) -> str | None:
    earliest = earliest_of(data.shop)
    for task in sorted(np.flatnonzero(earliest.end >= NEVER).tolist(), key=lambda task: data.rank[task]):
        name, owners = quoted(data.task_names[task]), _owners(data, data.modes[data.tasks[task].first_mode])
        return f"the task {name} can never run: once it is ready, too few hours are left for {', '.join(owners)}"
    for verb, times, field in (("start", earliest.start, "latest_start"), ("end", earliest.end, "latest_end")):
        for task in np.flatnonzero(times > data.tasks[field]).tolist():
            limit = limit_name(data, tasks_to_do(data.shop)[task], task, field)
            rules = _pins_and_lags(data, task, is_pin_named=verb == "start")
            return (
                f"{limit} cannot hold: even with the shop to itself, the task {quoted(data.task_names[task])} cannot "
                f"{verb} before {moment(data.shop, _millionths(data, times[task]))}"
                + (f", given {together(rules)}" if rules else "")
            )
    return None


def _pins_and_lags(data: ShopData, task: int, is_pin_named: bool) -> list[str]:
    """Those on the chain that sets the task's earliest time."""
    rules, to_do, earliest = [], tasks_to_do(data.shop), earliest_of(data.shop)
    supplies = earliest_supplies(data)

    def floor(link: LinkRecord) -> int:
        since = (earliest.end if link.from_end else earliest.start)[link.source]
        return data.after_lag(link.calendar, int(since), int(link.least))

    while True:
        record, name = data.tasks[task], quoted(data.task_names[task])
        if to_do[task].pinned and not is_pin_named and not record.is_begun:
            rules.append(f"the pin of {name}")
        if supplies[task] > record.earliest_start and supplies[task] >= earliest.start[task]:
            return [*rules, f"the delivery of {names_of(to_do[task].consumes)}"]
        link = max(data.links[record.first_link : record.stop_link], key=floor, default=None)
        if link is None or floor(link) <= record.earliest_start:
            return rules
        if link.least > 0:
            rules.append(f"the lag from {quoted(data.task_names[link.source])} to {name}")
        task, is_pin_named = link.source, False


def _millionths(data: ShopData, ticks: int) -> int:
    return int(int(ticks) * data.tick * MILLION)


@per_shop
def _job_deadlines(shop: Shop) -> dict[str | None, float | None]:
    return {job.name: job.deadline for job in shop.jobs}
