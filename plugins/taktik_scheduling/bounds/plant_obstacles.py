"""What can never run in a plant: a part that is too large for the oven, or work for more people than there are."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np

from taktik.wording import figure, quoted
from taktik_scheduling.bounds.earliest import least_setups
from taktik_scheduling.data import ShopData, shop_data_of
from taktik_scheduling.data.calendar import aligned
from taktik_scheduling.data.plant import SkillNeed
from taktik_scheduling.model import Shop, oven_capacities, per_shop, tasks_to_do
from taktik_scheduling.model.phrases import names_of

_MOST_SKILLS_COMBINED = 4


@per_shop
def plant_obstacles(shop: Shop) -> dict[int, str]:
    """By mode, why it cannot run."""
    data = shop_data_of(shop)
    if (plant := data.plant) is None:
        return {}
    tasks, found = tasks_to_do(shop), {}
    why_unstaffed = cache(
        lambda first, stop, calendar: _why_unstaffed(data, list(plant.skill_needs[first:stop]), calendar, data.now)
    )
    for number in np.flatnonzero(data.may_stretch).tolist():
        mode, extra = data.modes[number], plant.modes[number]
        task, limits = tasks[mode.task], plant.tasks[mode.task]
        if data.is_in_oven[number] and not task.actual:
            oven = shop.machines[mode.machine]
            if limits.volume > plant.machines[mode.machine].capacity:
                capacity = figure(oven_capacities(shop)[oven])
                found[number] = f"its size is {figure(task.size)}, but a load on {quoted(oven)} is at most {capacity}"
            elif mode.duration > limits.max_duration:
                duration, most = figure(int(mode.duration) * data.tick), figure(task.max_duration or 0)
                found[number] = f"it takes {duration} on {quoted(oven)}, but its 'max_duration' is {most}"
        if mode.duration and (cause := why_unstaffed(extra.first_skill, extra.stop_skill, mode.calendar)):
            found.setdefault(number, f"it {cause}")
    return found


def setup_without_a_crew(data: ShopData) -> str | None:
    """Of a task that has a setup wherever it runs, and whatever comes before it."""
    if (plant := data.plant) is None:
        return None
    is_sure = (data.least(least_setups(data.shop).at_all) > 0) & (plant.tasks["has_setup_work"] > 0)
    kinds = plant.tasks[["first_setup_need", "stop_setup_need", "first_setup_skill", "stop_setup_skill"]].tolist()
    for (first_need, stop_need, first_skill, stop_skill), task in {
        kinds[at]: at for at in np.flatnonzero(is_sure)[::-1]
    }.items():
        subject = f"the setup of the task {quoted(data.task_names[task])} can never be done: it"
        for resource, count in data.needs[first_need:stop_need].tolist():
            amount, most = (
                count * data.amount_units[resource],
                int(data.calendars[data.capacities[resource]].levels.max()),
            )
            if amount > most:
                name = quoted(data.shop.resources[resource].name)
                return f"{subject} needs {figure(amount)} of {name}, whose capacity is at most {most}"
        needs, since = list(plant.skill_needs[first_skill:stop_skill]), int(data.calendars[0].times[0])
        if cause := _why_unstaffed(data, needs, plant.tasks[task].setup_calendar, since):
            return f"{subject} {cause}"
    return None


def _why_unstaffed(data: ShopData, needs: Sequence[SkillNeed], calendar: int, since: int) -> str | None:
    """Some of the skills together need more than all of their members can give at any moment (Hall, 1935)."""
    sizes = {*range(1, _MOST_SKILLS_COMBINED + 1 if len(needs) <= 2 * _MOST_SKILLS_COMBINED else 2), len(needs)} - {0}
    for some in (some for size in sorted(sizes) for some in combinations(needs, size)):
        pool = data.pool({member for need in some for member in data.members(need)})
        calendars = [data.calendars[calendar], pool]
        until = max(since, *(one.repeats_from for one in calendars)) + max(one.period for one in calendars)
        times, (openness, levels) = aligned(calendars, until)
        most = int((levels * (openness > 0))[np.append(times[1:], until) > since].max(initial=0))
        if (amount := sum(map(data.amount_of, some))) > most:
            skills = names_of(data.shop.skills[need.skill].name for need in some)
            return f"needs {figure(amount)} of {skills}, but those who can do that are at most {most:,} at a time"
    return None
