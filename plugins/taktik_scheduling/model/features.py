"""What a shop asks for beyond the plain problem.

A new feature may relax a shop, or reward a later start. So every solver, bound, horizon and shortcut names the features
for which it holds, and stands aside for any other.
"""

from collections.abc import Collection

from taktik_scheduling.model.measures import MEASURES
from taktik_scheduling.model.moments import per_shop
from taktik_scheduling.model.priorities import named_measures
from taktik_scheduling.model.records import LABELS, Job, Shop, Task
from taktik_scheduling.model.rules import (
    batching,
    begun,
    calendars,
    costs,
    dated_hours,
    deadlines,
    earliness,
    holding,
    links,
    materials,
    modes,
    objectives,
    pins,
    progress,
    resources,
    setup_work,
    setups,
    skills,
    stocks,
    transfer,
    working_time,
)
from taktik_scheduling.model.rules.feature import Feature

FEATURES: dict[str, Feature] = {
    "objectives": objectives.FEATURE,
    "deadlines": deadlines.FEATURE,
    "links": links.FEATURE,
    "resources": resources.FEATURE,
    "stocks": stocks.FEATURE,
    "modes": modes.FEATURE,
    "calendars": calendars.FEATURE,
    "setups": setups.FEATURE,
    "pins": pins.FEATURE,
    "progress": progress.FEATURE,
    "dated_hours": dated_hours.FEATURE,
    "working_time": working_time.FEATURE,
    "begun": begun.FEATURE,
    "skills": skills.FEATURE,
    "setup_work": setup_work.FEATURE,
    "holding": holding.FEATURE,
    "batching": batching.FEATURE,
    "materials": materials.FEATURE,
    "transfer": transfer.FEATURE,
    "earliness": earliness.FEATURE,
    "costs": costs.FEATURE,
}

PLAIN_FIELDS = {
    Shop: ("problem", "name", "description", "schema_url", "machines", "tasks", "jobs", "start", "time_unit"),
    Task: ("name", "durations", "after", "release", "job", "info"),
    Job: ("name", "release", *LABELS),
}
"""Those that every solver must know. Each other field belongs to a feature."""


@per_shop
def features_of(shop: Shop) -> list[str]:
    measured = {MEASURES[name].feature for name in named_measures(shop)}
    return [name for name, feature in FEATURES.items() if name in measured or feature.is_used(shop)]


def uses_only(shop: Shop, features: Collection[str]) -> bool:
    return all(name in features for name in features_of(shop))
