"""What a new plant can be made of: a template, or the columns of an export."""

from taktik import InputError, Instance
from taktik.wording import unknown
from taktik_scheduling.model import Scheduling
from taktik_scheduling.tables import roles
from taktik_scheduling.tables.example import EXAMPLE
from taktik_scheduling.tables.plants import PLANTS

TEMPLATES = {
    "workshop": "A small workshop with three orders, two operators and changeovers.",
    **{name: example.summary for name, example in PLANTS.items()},
    "empty": "No machines and no orders yet, and one shift from Monday to Friday.",
}
ROLES = {name: role.gist for name, role in roles.ROLES.items()}


def template(name: str, today: str) -> Scheduling:
    shift = {"days": ["mon", "tue", "wed", "thu", "fri"], "from": "08:00", "to": "16:00"}
    shops = {"workshop": EXAMPLE, "empty": {"start": today, "machines": [], "tasks": [], "shifts": [shift]}}
    if name not in TEMPLATES:
        raise InputError(unknown("template", name, TEMPLATES))
    return Scheduling.parse(shops.get(name) or PLANTS[name].instance)


def require_shop(instance: Instance) -> Scheduling:
    if not isinstance(instance, Scheduling):
        raise InputError(f"a plant is a shop of the problem scheduling, but this is an instance of {instance.problem}")
    return instance
