"""Who does what: the runs and the setups of each person. Times are in millionths."""

from collections.abc import Mapping
from typing import NamedTuple

from taktik.wording import figure
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan, SetupWork
from taktik_scheduling.model import Scheduling
from taktik_scheduling.model.phrases import moment, number
from taktik_scheduling.model.staff import Staff, staff_text
from taktik_scheduling.model.ways import users_of


class Duty(NamedTuple):
    """A task's run, or its setup."""

    placed: Placed
    setup: SetupWork | None = None

    @property
    def start(self) -> int:
        return self.setup.at_work[0][0] if self.setup else self.placed.resume

    @property
    def end(self) -> int:
        return self.setup.at_work[-1][1] if self.setup else self.placed.end

    @property
    def needs(self) -> dict[str, int]:
        return self.setup.needs if self.setup else self.placed.needs


def people_of(shop: Scheduling) -> list[str]:
    """The members of skills, and each resource of which there is one and which a task or a setup names."""
    members, named = {name for skill in shop.skills for name in skill.members}, users_of(shop)
    return [
        one.name
        for one in shop.resources
        if one.name in members or (one.capacity == 1 and not one.consumed and one.name in named)
    ]


def duties_of(plan: Plan) -> dict[str, list[Duty]]:
    """By person, in the order of time."""
    duties: dict[str, list[Duty]] = {name: [] for name in people_of(plan.shop)}
    if not duties:
        return {}
    every = [*(Duty(work.placed, work) for work in plan.setup_work), *map(Duty, plan.by_name.values())]
    for duty in sorted(every, key=lambda duty: (duty.start, duty.end)):
        for name in duty.needs.keys() & duties.keys():
            duties[name].append(duty)
    return duties


def staff_cell(staff: Staff | None) -> str | None:
    return staff_text({skill: members for skill, members in (staff or {}).items() if members}) or None


def needs_cell(needs: Mapping[str, int]) -> str | None:
    amounts = ((name, number(amount)) for name, amount in needs.items())
    return ", ".join(name + (f" × {figure(amount)}" if amount != 1 else "") for name, amount in amounts) or None


def setup_text(shop: Scheduling, work: SetupWork) -> str:
    crew = f", by {needs_cell(work.needs)}" if work.needs else ""
    return f"from {moment(shop, work.at_work[0][0])} to {moment(shop, work.at_work[-1][1])}{crew}"
