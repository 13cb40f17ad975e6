"""A shop's moments, and the same shop with numbers in place of dates."""

import functools
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any, NamedTuple, TypeVar, cast

from pydantic import BaseModel

import taktik
from taktik.dates import Timescale, date_text, parse_date
from taktik_scheduling.model.records import Shop, Task

AnyShop = TypeVar("AnyShop", bound=Shop)
Derived = TypeVar("Derived")
Path = tuple[str | int, ...]

_PLAIN_FIELDS = {"name", "durations", "after", "release", "job", "info"}
_END_OF_DAY = ("due", "deadline", "to")
_NEVER_NEGATIVE = ("release", "now")


class Stated(NamedTuple):
    path: Path
    moment: float | str


@taktik.per_instance
def timescale_of(instance: Shop) -> Timescale | None:
    if instance.start is None:
        return None
    start = parse_date(instance.start)
    return Timescale(
        start if isinstance(start, datetime) else datetime(start.year, start.month, start.day), instance.time_unit
    )


@taktik.per_instance
def detailed_tasks(instance: Shop) -> list[tuple[int, Task]]:
    """Those that say more than a plain task does, with their places. Most walks may skip the others."""
    return [
        (index, task)
        for index, task in enumerate(instance.tasks)
        if not task.model_fields_set <= _PLAIN_FIELDS or isinstance(task.release, str) or task.release < 0
    ]


def tasks_with(instance: Shop, *fields: str) -> list[tuple[int, Task]]:
    """The detailed tasks, or none if no task states any of these fields."""
    return [] if _stated_fields(instance).isdisjoint(fields) else detailed_tasks(instance)


def tasks_to_do(instance: Shop) -> list[Task]:
    """All but the facts. Of a begun task, the rest is still to do."""
    return [task for task in instance.tasks if not task.is_fact]


def tasks_to_start(instance: Shop) -> list[Task]:
    """Those without an `actual`. Only their deadlines, pins and incoming links bind."""
    return [task for task in instance.tasks if not task.actual]


@taktik.per_instance
def _stated_fields(instance: Shop) -> set[str]:
    return set().union(*[task.__pydantic_fields_set__ for task in instance.tasks])


@taktik.per_instance
def stated_moments(instance: Shop) -> list[Stated]:
    """All but the releases of plain tasks."""
    return list(_moments(instance))


def _moments(instance: Shop) -> Iterator[Stated]:
    def of(record: BaseModel | None, path: Path, *fields: str) -> Iterator[Stated]:
        for field in fields if record else ():
            if (moment := getattr(record, field)) is not None:
                yield Stated((*path, field.rstrip("_")), moment)

    yield from of(instance, (), "now")
    for index, job in enumerate(instance.jobs):
        yield from of(job, ("jobs", index), "release", "due", "deadline")
    for name in ("breaks", "overtime"):
        for index, stretch in enumerate(getattr(instance, name)):
            yield from of(stretch, (name, index), "from_", "to")
    for index, material in enumerate(instance.materials):
        for at, receipt in enumerate(material.receipts):
            yield from of(receipt, ("materials", index, "receipts", at), "at")
    for index, task in tasks_with(instance, "release", "deadline", "pinned", "planned", "actual"):
        if task.release or task.deadline is not None or task.pinned or task.planned or task.actual:
            yield from of(task, ("tasks", index), "release", "deadline")
            yield from of(task.pinned, ("tasks", index, "pinned"), "start")
            yield from of(task.planned, ("tasks", index, "planned"), "start")
            yield from of(task.actual, ("tasks", index, "actual"), "start", "end")


def in_numbers(instance: AnyShop) -> AnyShop:
    """Every moment is a number, no release is negative, and a task's release covers that of its job."""
    return cast(AnyShop, _converted(instance) or instance)


def with_dates(shop: AnyShop) -> AnyShop:
    """Every moment that is stated is a date, where the shop has dates, so that it holds under another `start` too."""
    releases = [Stated(("tasks", at, "release"), task.release) for at, task in enumerate(shop.tasks)]
    changes: dict[Any, Any] = {}
    for path, moment in [*stated_moments(shop), *releases] if shop.start else ():
        if not isinstance(moment, str) and (moment or path[-1] != "release"):
            _note_change(changes, path, stated_moment(shop, moment))
    return cast(AnyShop, _changed(shop, changes))


def per_shop(derive: Callable[[AnyShop], Derived]) -> Callable[[AnyShop], Derived]:
    """Like `per_instance`, for a function of the shop in numbers."""
    cached = taktik.per_instance(derive)
    return functools.wraps(derive)(lambda instance: cached(in_numbers(instance)))


@taktik.per_instance
def _converted(instance: Shop) -> Shop | None:
    changes: dict[Any, Any] = {}
    timescale = timescale_of(instance)

    @functools.cache
    def number(moment: float | str, field: str) -> float:
        if isinstance(moment, str):
            moment = cast(Timescale, timescale).number(parse_date(moment), field in _END_OF_DAY)
        return max(0, moment) if field in _NEVER_NEGATIVE else moment

    for path, moment in stated_moments(instance):
        if (value := number(moment, str(path[-1]))) != moment:
            _note_change(changes, path, value)
    releases = {job.name: number(job.release, "release") for job in instance.jobs}
    for index, task in enumerate(instance.tasks if any(releases.values()) else ()):
        if task.job in releases and releases[task.job] > number(task.release, "release"):
            _note_change(changes, ("tasks", index, "release"), releases[task.job])
    return cast(Shop, _changed(instance, changes)) if changes else None


def _note_change(changes: dict[Any, Any], path: Path, value: float | str) -> None:
    functools.reduce(lambda inner, step: inner.setdefault(step, {}), path[:-1], changes)[path[-1]] = value


def _changed(value: Any, changes: Any) -> Any:
    """A copy that is not validated again."""
    if not isinstance(changes, dict):
        return changes
    if isinstance(value, list):
        return type(value)(_changed(item, changes[at]) if at in changes else item for at, item in enumerate(value))
    fields = {"from_" if name == "from" else name: inner for name, inner in changes.items()}
    return BaseModel.model_copy(
        value, update={name: _changed(getattr(value, name), inner) for name, inner in fields.items()}
    )


def days_from_start(shop: Shop, text: str) -> int:
    """Of a roster's date."""
    timescale = timescale_of(shop)
    assert timescale is not None
    return parse_date(text).toordinal() - timescale.start.toordinal()


def stated_moment(shop: Shop, time: float) -> float | str:
    """As a date where the shop has dates, so that people can read it, and it outlasts a change of `start`."""
    day = timescale.date(time) if (timescale := timescale_of(shop)) else time
    return date_text(day).replace(" ", "T") if isinstance(day, datetime) else time
