"""Hours by date: overtime, rosters, and breaks that take only some of a resource."""

from collections.abc import Iterator
from datetime import datetime

from taktik import Fault
from taktik.dates import parse_date
from taktik.wording import quoted
from taktik_scheduling.model.limits import MOST_YEARS, YEARS_LIMIT
from taktik_scheduling.model.moments import days_from_start
from taktik_scheduling.model.records import Break, Overtime, Shift, Shop
from taktik_scheduling.model.rules.calendars import owner_faults, reversed_stretches
from taktik_scheduling.model.rules.feature import Feature, Fields, Sample
from taktik_scheduling.model.values import DAYS


def has_passing_hours(shop: Shop) -> bool:
    """Whether some open time never comes again, so that a task cannot always be put off."""
    return bool(shop.overtime) or any(shift.dates is not None for shift in shop.shifts)


def _is_used(shop: Shop) -> bool:
    return has_passing_hours(shop) or any(closed.amount is not None for closed in shop.breaks)


def _value_faults(shop: Shop) -> Iterator[Fault]:
    yield from reversed_stretches(shop, "overtime")
    machines = set(shop.machines)
    for index, closed in enumerate(shop.breaks):
        path = ("breaks", index, "amount")
        if closed.amount is not None and closed.for_ is None:
            yield Fault("an amount needs 'for', the resources from which it is taken", path)
        elif closed.amount is not None and (named := machines.intersection(closed.for_ or ())):
            yield Fault(f"{quoted(min(named))} is a machine, and an amount is taken only from a resource", path)
    for index, shift in enumerate(shop.shifts):
        if shift.dates is not None and (cause := _why_no_roster(shop, shift, shift.dates)):
            yield Fault(cause, ("shifts", index, "dates"))


def _why_no_roster(shop: Shop, shift: Shift, dates: list[str]) -> str | None:
    if set(shift.days) != set(DAYS):
        return "'dates' stand in place of 'days'; give only one of them"
    if not dates:
        return "the list is empty; leave 'dates' out to mean every day"
    for text in dates:
        if isinstance(parse_date(text), datetime):
            return f"{quoted(text)} must be a date without a time, which 'from' gives"
        if abs(days_from_start(shop, text)) >= MOST_YEARS * 365:
            return f"{quoted(text)} is too far from 'start': {YEARS_LIMIT}"
    return None


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    crews = [resource["name"] for resource in shop["resources"] if not resource.get("consumed")]
    names, begin = ["A", "B", *crews], sample.time(1, 12)
    extra: Fields = {"from": begin, "to": begin + sample.time(1, 6)}
    if rng.random() < 0.6:
        extra["for"] = rng.sample(names, 2)
    if rng.random() < 0.5:
        extra["capacity"] = rng.randint(1, 4)
    shop["overtime"] = [extra]
    if rng.random() < 0.5:
        dates = rng.sample(("2027-01-03", "2027-01-04", "2027-01-05"), 2)
        roster = {"dates": dates, "from": rng.choice(("07:00", "20:00")), "to": rng.choice(("11:00", "16:00"))}
        shop["shifts"].append(roster | ({"for": [rng.choice(names)]} if rng.random() < 0.7 else {}))
    for _ in range(rng.randint(0, 2) if crews else 0):
        begin = sample.time(0, 6)
        shop["breaks"].append({"for": crews, "from": begin, "to": begin + sample.time(1, 5), "amount": 1})


FEATURE = Feature(
    fields={Shop: ["overtime"], Overtime: ["for_", "from_", "to", "capacity"], Shift: ["dates"], Break: ["amount"]},
    is_used=_is_used,
    add_to_sample=_add_to_sample,
    builds_on=["calendars"],
    name_faults=lambda shop: owner_faults(shop, "overtime"),
    value_faults=_value_faults,
)
