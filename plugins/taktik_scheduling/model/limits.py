"""How large and how fine a shop may be."""

from collections.abc import Iterator
from itertools import chain

from taktik import Fault
from taktik.dates import SECONDS_IN
from taktik.exact import common_unit, warn_of_rounding
from taktik.fields import too_many
from taktik.wording import quoted
from taktik_scheduling.model.grid import changeover_times, decimals_of, distinct_times, grid_of, values_of
from taktik_scheduling.model.moments import Path, in_numbers, stated_moments, tasks_with
from taktik_scheduling.model.records import Shop, Task
from taktik_scheduling.model.ways import members_of, needs_tables

MOST_MACHINES = 100_000
MOST_ALTERNATIVES = 100_000_000
MOST_RESOURCES = 10_000
MOST_SKILLS = 10_000
MOST_MEMBERSHIPS = 1_000_000
MOST_UNITS_OF_A_SKILL = 1_000
MOST_MATERIALS = 100_000
MOST_RECEIPTS = 1_000_000
MOST_SHIFTS = 10_000
MOST_BREAKS = 100_000
MOST_SETUP_CELLS = 30_000_000
MOST_YEARS = 100
YEARS_LIMIT = f"in a shop with shifts, the limit is {MOST_YEARS} years"
# Up to here, every start and end survives the trip through a JSON number.
LONGEST_HORIZON = 4 * 10**15


def last_moment(instance: Shop) -> int | None:
    """Shifts are laid out week by week, so a plan that has any must end by this moment."""
    return MOST_YEARS * 365 * SECONDS_IN["days"] // SECONDS_IN[instance.time_unit] if instance.shifts else None


def size_faults(instance: Shop) -> Iterator[Fault]:
    machines = len(instance.machines)
    pairs = sum(
        len(task.durations) if isinstance(task.durations, dict) else len(task.modes) or machines
        for task in instance.tasks
    )
    yield from too_many(len(instance.tasks), "tasks")
    yield from too_many(machines, "machines", MOST_MACHINES)
    yield from too_many(pairs, "pairs of a task and a machine", MOST_ALTERNATIVES)
    yield from too_many(len(instance.resources), "resources", MOST_RESOURCES)
    yield from too_many(len(instance.skills), "skills", MOST_SKILLS)
    yield from too_many(sum(len(skill.members) for skill in instance.skills), "members of skills", MOST_MEMBERSHIPS)
    yield from too_many(len(instance.materials), "materials", MOST_MATERIALS)
    yield from too_many(sum(len(material.receipts) for material in instance.materials), "receipts", MOST_RECEIPTS)
    yield from too_many(len(instance.shifts), "shifts", MOST_SHIFTS)
    yield from too_many(len(instance.breaks), "breaks", MOST_BREAKS)
    yield from too_many(len(instance.overtime), "rows of overtime", MOST_BREAKS)
    yield from too_many(sum(len(shift.dates or ()) for shift in instance.shifts), "dates of shifts", MOST_BREAKS)
    cells = len(set(setup_entries(instance).values())) * len(tabled_families(instance)) ** 2
    yield from too_many(cells, "pairs of families, over the machines that differ in their setups,", MOST_SETUP_CELLS)


def setup_entries(instance: Shop) -> dict[str, tuple[int, ...]]:
    """For each machine that has any, the places of its entries in `setups`."""
    entries: dict[str, list[int]] = {}
    for index, entry in enumerate(instance.setups):
        for machine in instance.machines if entry.for_ is None else entry.for_:
            entries.setdefault(machine, []).append(index)
    return {machine: tuple(places) for machine, places in entries.items()}


def tabled_families(instance: Shop) -> list[str]:
    """The tasks' families that `setups` names."""
    named = {name for entry in instance.setups for name in entry.families}
    return sorted(named.intersection(task.family for _, task in tasks_with(instance, "family")))


def horizon_faults(instance: Shop) -> Iterator[Fault]:
    shop = in_numbers(instance)
    warn_of_rounding(distinct_times(shop))
    if (last := last_moment(shop)) is not None:
        yield from _beyond_the_shifts(shop, last)
    details = [task for _, task in tasks_with(shop, "links", "needs", "modes", "setup_needs")]
    horizon = sum(map(_longest, shop.tasks)) + _task_setups(shop) + (last or 0)
    horizon += max((task.release for task in shop.tasks), default=0)
    horizon += max((abs(float(moment)) for path, moment in stated_moments(shop) if path[-1] != "release"), default=0)
    horizon += sum(max(abs(link.min), abs(link.max or 0)) for task in details for link in task.links)
    decimals = decimals_of(grid_of(shop))
    if horizon * 10**decimals > LONGEST_HORIZON:
        yield Fault(
            f"the latest moment and the longest durations add up to {horizon:.4g}; with {decimals} decimal places "
            f"the limit is {LONGEST_HORIZON / 10**decimals:.0e}. Use a larger unit of time, or fewer decimals"
        )
    yield from _amount_faults(shop, details)


def _beyond_the_shifts(shop: Shop, last: int) -> Iterator[Fault]:
    for path, moment in stated_moments(shop):
        if abs(float(moment)) > last and path[-1] not in ("due", "deadline"):
            yield Fault(f"this is too far from 'start': {YEARS_LIMIT}", path)
    for index, task in enumerate(shop.tasks):
        if task.release + _longest(task) > last:
            yield Fault(f"this task would end too far from 'start': {YEARS_LIMIT}", ("tasks", index))


def _amount_faults(shop: Shop, tasks: list[Task]) -> Iterator[Fault]:
    amounts = {resource.name: [resource.capacity] for resource in shop.resources}
    for name, amount in (need for task in tasks for needs in needs_tables(task) for need in needs.items()):
        for resource in members_of(shop).get(name, (name,)):
            amounts[resource].append(amount)
    warn_of_rounding([*chain(*amounts.values()), *(job.weight for job in shop.jobs)], "amount")
    capacities = [*(shift.capacity for shift in shop.shifts), *(extra.capacity for extra in shop.overtime)]
    shifted = max(filter(None, capacities), default=0)
    for index, (name, stated) in enumerate(amounts.items()):
        yield from digit_faults(stated, f"amounts of {quoted(name)}", ("resources", index), shifted)


def digit_faults(amounts: list[float], what: str, path: Path, least_sum: float = 0) -> Iterator[Fault]:
    """Solvers count in whole multiples of the amounts' common unit."""
    if max(sum(amounts), least_sum) * 10 ** decimals_of(common_unit(amounts)) > LONGEST_HORIZON:
        yield Fault(f"the {what} add up to more than 15 digits; use a larger unit", path)


def _task_setups(shop: Shop) -> float:
    """The longest that each task can have, added up."""
    longest_changeover = max(changeover_times(shop), default=0)
    return sum(max([longest_changeover, *values_of(task.setup)]) for _, task in tasks_with(shop, "setup", "family"))


def _longest(task: Task) -> float:
    if task.actual and task.actual.remaining is not None:
        return task.actual.remaining
    if task.durations is None:
        return max(mode.duration for mode in task.modes)
    return max(task.durations.values()) if isinstance(task.durations, dict) else task.durations
