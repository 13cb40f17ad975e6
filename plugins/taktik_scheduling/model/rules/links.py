"""Least and most times from the start or the end of one task to that of another."""

from collections.abc import Iterator

from taktik import Fault
from taktik.exact import millionths
from taktik.wording import figure, quoted
from taktik_scheduling.model.moments import Path, tasks_to_start, tasks_with
from taktik_scheduling.model.phrases import span
from taktik_scheduling.model.records import Link, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Kept, Restriction, Sample, unknown_names


def links_of(shop: Shop) -> Iterator[tuple[Path, Link]]:
    for index, task in tasks_with(shop, "links"):
        for at, link in enumerate(task.links):
            yield ("tasks", index, "links", at), link


def has_floors_on_ends(shop: Shop) -> bool:
    """Whether a link can make a task end late enough. Among shifts or breaks, finer starts might then do better."""
    return any(
        link.kind[1] == "F" or (link.kind[0] == "F" and link.max is not None) or link.transfer is not None
        for _, link in links_of(shop)
    )


def _name_faults(shop: Shop) -> Iterator[Fault]:
    names = {task.name: None for task in shop.tasks} if tasks_with(shop, "links") else {}
    for path, link in links_of(shop):
        yield from unknown_names("task", [link.task], names, path)


def _value_faults(shop: Shop) -> Iterator[Fault]:
    for path, link in links_of(shop):
        if link.max is not None and link.min > link.max:
            yield Fault(f"'min' ({figure(link.min)}) is above 'max' ({figure(link.max)})", path)


def _restrictions(shop: Shop) -> Iterator[Restriction]:
    def lag(time: float) -> str:
        return ("-" if time < 0 else "") + span(shop, millionths(abs(time)), 4)

    for task in tasks_to_start(shop):
        for at, link in enumerate(task.links):
            subject, tasks = (task.name, at), frozenset([task.name])
            between = f"{'in working time ' * link.on_shift}from {quoted(link.task)} to {quoted(task.name)}"
            if link.max is not None:
                yield Restriction("max", subject, f"the lag of at most {lag(link.max)} {between}", tasks, True)
            if link.min > 0:
                yield Restriction("min", subject, f"the lag of at least {lag(link.min)} {between}", tasks, False)


def _lift(shop: Shop, part: Fields, kept: Kept) -> Fields:
    def lifted(link: Link, subject: tuple[str, int]) -> Link:
        least = link.min if ("min", subject) in kept else min(link.min, 0)
        most = link.max if ("max", subject) in kept else None
        return link.model_copy(update={"min": least, "max": most})

    def loosened(task: Task) -> Task:
        return task.model_copy(update={"links": [lifted(link, (task.name, at)) for at, link in enumerate(task.links)]})

    return {"tasks": list(map(loosened, part["tasks"]))}


def _add_to_sample(sample: Sample) -> None:
    rng = sample.rng
    # Among shifts, a second link would give the brute force too many starts to try.
    for _ in range(1 if "calendars" in sample.features else rng.randint(1, 2)):
        source, target = sorted(rng.sample(range(4), 2))
        link: Fields = {"task": f"T{source}", "kind": rng.choice(("FS", "FS", "SS", "FF", "SF"))}
        link["min"] = sample.time(-2, 3)
        if rng.random() < 0.4:
            link["max"] = link["min"] + sample.time(0, 3)
        if link not in (links := sample.shop["tasks"][target].setdefault("links", [])):
            links.append(link)


FEATURE = Feature(
    fields={Task: ["links"], Link: ["task", "kind", "min", "max"]},
    is_used=lambda shop: any(task.links for _, task in tasks_with(shop, "links")),
    add_to_sample=_add_to_sample,
    name_faults=_name_faults,
    value_faults=_value_faults,
    restrictions=_restrictions,
    lift=_lift,
)
