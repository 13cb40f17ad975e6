"""Shifts and breaks, outside which a task pauses or does not run."""

from collections.abc import Iterator

from taktik import Fault
from taktik.exact import MILLION
from taktik_scheduling.model.grid import on_the_first_day
from taktik_scheduling.model.records import Break, Shift, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Sample, subject_faults


def owner_faults(shop: Shop, *fields: str) -> Iterator[Fault]:
    known = dict.fromkeys([*shop.machines, *(resource.name for resource in shop.resources)])
    for field in fields:
        yield from subject_faults(shop, field, "machine or resource", known)


def reversed_stretches(shop: Shop, field: str) -> Iterator[Fault]:
    for index, stretch in enumerate(getattr(shop, field)):
        if stretch.to < stretch.from_:
            yield Fault("it ends before it begins", (field, index))


def _doubts(shop: Shop) -> list[str]:
    """About the first shift time that six decimal places of the unit do not hold."""
    return [
        f"the shift time {text} is no round number of {shop.time_unit} from 'start', and is rounded. A task "
        "that would just fit a shift may now spill into the next; choose a smaller 'time_unit'"
        for shift in shop.shifts
        for text in (shift.from_, shift.to)
        if (on_the_first_day(shop, text) * MILLION).denominator > 1
    ][:1]


def _add_to_sample(sample: Sample) -> None:
    """Every day is alike, so that a day is all that a task can gain by waiting."""
    shop, rng = sample.shop, sample.rng
    shop |= {"start": "2027-01-04T06:00", "time_unit": "hours"}
    names = ["A", "B", *(resource["name"] for resource in shop["resources"])]
    shop["shifts"] = [{"from": "06:00", "to": f"{rng.randint(9, 12)}:00"}, {"from": "13:00", "to": "15:00"}]
    for name in names:
        if rng.random() < 0.4:
            shop["shifts"].append({"for": [name], "from": rng.choice(("08:00", "22:00")), "to": "12:00"})
    if "crew" in names and rng.random() < 0.6:
        shop["shifts"].append({"for": ["crew"], "from": "06:00", "to": "10:00"})
        shop["shifts"].append({"for": ["crew"], "from": "09:00", "to": "14:00", "capacity": rng.randint(1, 2)})
    begin = sample.time(0, 6)
    shop["breaks"] = [{"from": begin, "to": begin + sample.time(1, 3)}]
    if rng.random() < 0.8:
        shop["breaks"][0]["for"] = [rng.choice(names)]
    for task in shop["tasks"]:
        task["pausable"] = rng.random() < 0.8


FEATURE = Feature(
    fields={
        Shop: ["shifts", "breaks"],
        Shift: ["for_", "days", "from_", "to", "capacity"],
        Break: ["for_", "from_", "to"],
        Task: ["pausable"],
    },
    is_used=lambda shop: shop.has_calendars,
    add_to_sample=_add_to_sample,
    name_faults=lambda shop: owner_faults(shop, "shifts", "breaks"),
    value_faults=lambda shop: reversed_stretches(shop, "breaks"),
    doubts=_doubts,
)
