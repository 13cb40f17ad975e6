"""Any objective but the makespan alone, with the due dates, weights and earlier plan that it measures."""

from collections.abc import Iterator

from taktik import Fault
from taktik.wording import listed
from taktik_scheduling.model.measures import MEASURES
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.priorities import named_measures, priorities_of
from taktik_scheduling.model.records import Job, Planned, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Sample


def _name_faults(shop: Shop) -> Iterator[Fault]:
    for index, task in tasks_with(shop, "planned"):
        if task.planned and task.planned.machine is None and task.durations is not None and shop.machines:
            yield Fault("'machine' is missing", ("tasks", index, "planned"))


def _doubts(shop: Shop) -> Iterator[str]:
    dated = [name for name in named_measures(shop) if MEASURES[name].needs_due_dates]
    if dated and all(job.due is None for job in shop.jobs):
        yield f"the objective counts {'earliness' if dated == ['earliness'] else 'lateness'}, but no job has a 'due'"
    planned = {task.planned.machine for _, task in tasks_with(shop, "planned") if task.planned}
    if gone := sorted(map(str, planned - {None, *shop.machines})):
        yield f"tasks are planned on {listed(gone)}, which the shop does not have; they count as changed"


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    for job in shop["jobs"]:
        job |= {"due": sample.time(-1, 9), "weight": rng.choice((0, 0.5, 1, 2, 3))}
    for task in shop["tasks"]:
        if rng.random() < 0.4:
            task["planned"] = {"machine": rng.choice("AB"), "start": sample.time(0, 8)}
    names = [name for name, measure in MEASURES.items() if measure.feature in (None, "objectives")]
    weighted = {name: rng.choice((0.5, 1, 3)) for name in rng.sample(names, 2)}
    shop["objective"] = rng.choice(
        [rng.choice(names), weighted, rng.sample(names, 2), [rng.choice(names), weighted], None]
    )


FEATURE = Feature(
    fields={Shop: ["objective"], Job: ["due", "weight"], Task: ["planned"], Planned: ["machine", "mode", "start"]},
    is_used=lambda shop: priorities_of(shop) != [{"makespan": 1}],
    add_to_sample=_add_to_sample,
    name_faults=_name_faults,
    doubts=_doubts,
)
