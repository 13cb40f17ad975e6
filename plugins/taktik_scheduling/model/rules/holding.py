"""Tasks that keep their machine until those that follow them have started, or ended."""

from collections.abc import Iterator

from taktik.wording import quoted
from taktik_scheduling.model.graph import graph_of
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.records import Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Kept, Restriction, Sample


def _restrictions(shop: Shop) -> Iterator[Restriction]:
    for index, task in tasks_with(shop, "hold"):
        followers = [shop.tasks[at] for at in graph_of(shop).successors[index]]
        if task.hold and not all(follower.is_fact for follower in followers):
            names = frozenset([task.name, *(follower.name for follower in followers)])
            yield Restriction("hold", task.name, f"the hold of {quoted(task.name)}", names, is_pressing=False)


def _lift(shop: Shop, part: Fields, kept: Kept) -> Fields:
    def lifted(task: Task) -> Task:
        return task if ("hold", task.name) in kept else task.model_copy(update={"hold": None})

    return {"tasks": list(map(lifted, part["tasks"]))}


def _add_to_sample(sample: Sample) -> None:
    tasks, rng = sample.shop["tasks"], sample.rng
    for at in rng.choice(((0,), (0, 2), (0, 2), (0, 1, 2))):
        tasks[at]["hold"] = rng.choice(("start", "start", "end"))
        follower = tasks[at + 1]
        if "links" not in follower or rng.random() < 0.3:
            follower["after"] = [tasks[at]["name"]]


FEATURE = Feature(
    fields={Task: ["hold"]},
    is_used=lambda shop: any(task.hold for _, task in tasks_with(shop, "hold")),
    add_to_sample=_add_to_sample,
    restrictions=_restrictions,
    lift=_lift,
)
