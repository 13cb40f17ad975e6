"""Needs that any of several people can meet. The plan says who."""

from collections.abc import Iterator, Mapping

from taktik import Fault
from taktik.exact import exact
from taktik.fields import repeated_names
from taktik.wording import figure, quoted
from taktik_scheduling.model.limits import MOST_UNITS_OF_A_SKILL
from taktik_scheduling.model.moments import Path, tasks_with
from taktik_scheduling.model.records import Actual, Planned, Shop, Skill, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Kept, Restriction, Sample, unknown_names
from taktik_scheduling.model.ways import actual_ways, members_of, units_of, users_of, ways_of, with_needs_of


def _name_faults(shop: Shop) -> Iterator[Fault]:
    resources, machines = {resource.name: resource for resource in shop.resources}, set(shop.machines)
    yield from repeated_names([skill.name for skill in shop.skills], "skills", "skill")
    for index, skill in enumerate(shop.skills):
        path, name = ("skills", index, "members"), quoted(skill.name)
        if skill.name in resources or skill.name in machines:
            yield Fault(f"{name} is a {'machine' if skill.name in machines else 'resource'}'s name too", path[:2])
        if not skill.members:
            yield Fault(f"nobody has the skill {name}; list the resources that have it", path)
        if len(set(skill.members)) < len(skill.members):
            yield Fault(f"the skill {name} lists a member twice; give that resource a capacity of 2 instead", path)
        yield from unknown_names("resource", skill.members, resources, path)
        for stock in (member for member in skill.members if member in resources and resources[member].consumed):
            yield Fault(f"{quoted(stock)} is a stock, which has no skills", path)
    for index, task in tasks_with(shop, "actual"):
        if task.actual and task.actual.staff:
            yield from unknown_names("skill", task.actual.staff, members_of(shop), ("tasks", index, "actual", "staff"))


def _value_faults(shop: Shop) -> Iterator[Fault]:
    for index, task in tasks_with(shop, "needs", "modes", "setup_needs", "actual") if shop.skills else ():
        yield from _amount_faults(shop, task.setup_needs, ("tasks", index, "setup_needs"))
        for way in ways_of(task, shop)[: len(task.modes) or 1]:
            is_own = way.mode is None or not task.modes[way.mode - 1].needs
            place = ("needs",) if is_own else ("modes", (way.mode or 0) - 1, "needs")
            yield from _amount_faults(shop, way.needs, ("tasks", index, *place))
        if task.actual and (cause := _why_wrong_staff(shop, task, task.actual)):
            yield Fault(cause, ("tasks", index, "actual", "staff"))


def _amount_faults(shop: Shop, needs: Mapping[str, float], path: Path) -> Iterator[Fault]:
    for name, amount in ((name, exact(amount)) for name, amount in needs.items() if name in members_of(shop)):
        if amount > 1 and amount.denominator > 1:
            yield Fault(f"a need of the skill {quoted(name)} is a whole number or below 1, not {figure(amount)}", path)
        elif amount > MOST_UNITS_OF_A_SKILL:
            yield Fault(f"a need of the skill {quoted(name)} is at most {MOST_UNITS_OF_A_SKILL:,}", path)


def _why_wrong_staff(shop: Shop, task: Task, actual: Actual) -> str | None:
    for way in actual_ways(task, shop)[:1]:
        for skill, members in actual.staff.items():
            if strangers := [name for name in members if name not in members_of(shop)[skill]]:
                return f"{quoted(strangers[0])} does not have the skill {quoted(skill)}"
            if len(members) != (units := units_of(way.needs.get(skill, 0))):
                return f"it names {len(members)} for the skill {quoted(skill)}, of which the task needs {units}"
    return None


def _restrictions(shop: Shop) -> Iterator[Restriction]:
    for skill in shop.skills:
        if names := frozenset(task.name for task in users_of(shop).get(skill.name, ()) if not task.is_fact):
            yield Restriction("skill", skill.name, f"the need of {quoted(skill.name)}", names, is_pressing=False)


def _lift(shop: Shop, part: Fields, kept: Kept) -> Fields:
    lifted = {skill.name for skill in shop.skills if ("skill", skill.name) not in kept}

    def unstaffed(task: Task) -> Task:
        if task.actual:
            staff = {skill: members for skill, members in task.actual.staff.items() if skill not in lifted}
            task = task.model_copy(update={"actual": task.actual.model_copy(update={"staff": staff})})
        return with_needs_of(task, lifted, 0)

    return {"tasks": list(map(unstaffed, part["tasks"]))}


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    shop["resources"] += [{"name": "Ida", "capacity": 1}, {"name": "Joe", "capacity": rng.choice((1, 1, 2))}]
    members = {"turner": ["Ida", "Joe"], "welder": rng.choice((["Joe"], ["Joe", "crew"]))}
    shop["skills"] = [{"name": name, "members": names} for name, names in members.items()]
    if "calendars" in sample.features:
        begin = sample.time(0, 4)
        shop["breaks"].append({"for": ["Ida"], "from": begin, "to": begin + sample.time(1, 4)})
        shop["shifts"] += [{"for": ["Joe"], "from": "08:00", "to": "14:00"}] * (rng.random() < 0.4)
    for task in rng.sample(shop["tasks"], 3):
        needs = rng.choice(({"turner": 1}, {"turner": 1}, {"turner": 2}, {"turner": 0.5}, {"welder": 1, "turner": 1}))
        task["needs"] = needs | (task.get("needs", {}) if rng.random() < 0.5 else {})
        for field in ("actual", "planned"):
            if field in task and rng.random() < 0.6:
                staff = {skill: rng.sample(members[skill], units_of(amount)) for skill, amount in needs.items()}
                task[field]["staff"] = staff


FEATURE = Feature(
    fields={Shop: ["skills"], Skill: ["name", "members"], Actual: ["staff"], Planned: ["staff", "setup_staff"]},
    is_used=lambda shop: any(skill.name in users_of(shop) for skill in shop.skills),
    add_to_sample=_add_to_sample,
    builds_on=["resources"],
    name_faults=_name_faults,
    value_faults=_value_faults,
    restrictions=_restrictions,
    lift=_lift,
)
