"""Moments by which a task or a job must end."""

from collections.abc import Iterable, Iterator

from taktik.exact import millionths
from taktik.wording import quoted
from taktik_scheduling.model.moments import tasks_to_start, tasks_with
from taktik_scheduling.model.phrases import due_moment
from taktik_scheduling.model.records import Job, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Kept, Restriction, Sample


def _is_used(shop: Shop) -> bool:
    of_tasks = any(task.deadline is not None for _, task in tasks_with(shop, "deadline"))
    return of_tasks or any(job.deadline is not None for job in shop.jobs)


def _restrictions(shop: Shop) -> Iterator[Restriction]:
    def deadline(kind: str, name: str, time: float, tasks: Iterable[str]) -> Restriction:
        text = f"the deadline of {quoted(name)} at {due_moment(shop, millionths(time))}"
        return Restriction(kind, name, text, frozenset(tasks), is_pressing=True)

    members: dict[str | None, list[str]] = {}
    for task in tasks_to_start(shop):
        members.setdefault(task.job, []).append(task.name)
        if task.deadline is not None:
            yield deadline("task deadline", task.name, task.deadline, [task.name])
    for job in shop.jobs:
        if job.deadline is not None and job.name in members:
            yield deadline("job deadline", job.name, job.deadline, members[job.name])


def _lift(shop: Shop, part: Fields, kept: Kept) -> Fields:
    def lifted(kind: str, record: Task | Job) -> Task | Job:
        return record if (kind, record.name) in kept else record.model_copy(update={"deadline": None})

    return {
        "tasks": [lifted("task deadline", task) for task in part["tasks"]],
        "jobs": [lifted("job deadline", job) for job in part["jobs"]],
    }


def _add_to_sample(sample: Sample) -> None:
    deadline = sample.time(4, 14) * sample.rng.choice((1, 1, 3))
    sample.rng.choice(sample.shop["tasks"] + sample.shop["jobs"])["deadline"] = deadline


FEATURE = Feature(
    fields={Task: ["deadline"], Job: ["deadline"]},
    is_used=_is_used,
    add_to_sample=_add_to_sample,
    restrictions=_restrictions,
    lift=_lift,
)
