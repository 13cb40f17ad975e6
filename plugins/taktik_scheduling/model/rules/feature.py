"""What a feature declares."""

import random
import unicodedata
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel

from taktik import Fault
from taktik.wording import quoted, unknown
from taktik_scheduling.model.moments import Path, tasks_with
from taktik_scheduling.model.records import Shop

Fields = dict[str, Any]
Kept = Collection[tuple[str, Hashable]]
"""The kinds and subjects of some restrictions."""


class Restriction(NamedTuple):
    """One statement of a shop that could be given up, such as a task's deadline."""

    kind: str
    subject: Hashable
    """The name of its task, job or resource; for a lag, the task's name and the link's place."""
    text: str
    tasks: frozenset[str]
    """Those that it is about."""
    is_pressing: bool
    """Whether it keeps them from being put off for as long as need be. Otherwise it only gets in their way."""


class Sample(NamedTuple):
    """A tiny random shop of two jobs, four tasks and the machines A and B, to which the features add in turn."""

    shop: Fields
    features: Collection[str]
    rng: random.Random
    time: Callable[[int, int], float]
    """Draws one from about the first limit to about the second."""

    def way_of(self, task: Fields) -> Fields:
        if "modes" in task:
            return {"mode": self.rng.randint(1, 2)}
        return {"machine": self.rng.choice(list(task["durations"]))}


def _nothing(shop: Shop) -> tuple[()]:
    return ()


class Feature(NamedTuple):
    fields: Mapping[type[BaseModel], Collection[str]]
    """By record. A field such as `needs` may belong to several features."""
    is_used: Callable[[Shop], bool]
    add_to_sample: Callable[[Sample], None]
    builds_on: Collection[str] = ()
    """The features without which it has no effect, and which its samples use too."""
    name_faults: Callable[[Shop], Iterable[Fault]] = _nothing
    value_faults: Callable[[Shop], Iterable[Fault]] = _nothing
    """It is given a shop in numbers, whose names are sound."""
    doubts: Callable[[Shop], Iterable[str]] = _nothing
    """What is valid, but is unlikely to be what the user meant."""
    restrictions: Callable[[Shop], Iterable[Restriction]] = _nothing
    lift: Callable[[Shop, Fields, Kept], Fields] = lambda shop, part, kept: {}
    """Given the `tasks` and `jobs` of a part of the shop, those that change if only some restrictions are kept."""


def unknown_names(kind: str, names: Iterable[str | None], known: Collection[str], path: Path) -> list[Fault]:
    return [Fault(unknown(kind, name, known), path) for name in names if name is not None and name not in known]


def subject_faults(shop: Shop, field: str, kind: str, known: Collection[str]) -> Iterator[Fault]:
    """In the `for` of each entry of one of the shop's lists."""
    for index, entry in enumerate(getattr(shop, field)):
        if entry.for_ == []:
            yield Fault("the list is empty; leave 'for' out to mean all", (field, index, "for"))
        yield from unknown_names(kind, entry.for_ or (), known, (field, index, "for"))


def way_faults(shop: Shop, field: str) -> Iterator[Fault]:
    """In the machine and the mode that each task's `pinned` or `actual` names."""
    machines = dict.fromkeys(shop.machines)
    for index, task in tasks_with(shop, field):
        if fixed := getattr(task, field):
            yield from unknown_names("machine", [fixed.machine], machines, ("tasks", index, field))
            if fixed.mode is not None and not 1 <= fixed.mode <= len(task.modes):
                known = f"its modes count from 1 to {len(task.modes)}" if task.modes else "it has no 'modes'"
                yield Fault(f"the task has no mode {fixed.mode}; {known}", ("tasks", index, field))


def lookalikes(kind: str, names: Iterable[str | None]) -> list[str]:
    """A doubt about the first two names that differ only in case or spacing."""
    first: dict[str, str] = {}
    for name in filter(None, dict.fromkeys(names)):
        folded = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")
        if first.setdefault(folded, name) != name:
            return [f"{quoted(first[folded])} and {quoted(name)} count as two {kind}"]
    return []
