"""Overlap: the next task begins once the first pieces are done."""

from collections.abc import Iterator

from taktik import Fault
from taktik.exact import millionths
from taktik.wording import quoted
from taktik_scheduling.model.records import Link, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Sample
from taktik_scheduling.model.rules.links import links_of
from taktik_scheduling.model.ways import oven_capacities, ways_of


def _value_faults(shop: Shop) -> Iterator[Fault]:
    links = [(path, link) for path, link in links_of(shop) if link.transfer is not None]
    tasks = {task.name: task for task in shop.tasks} if links else {}
    counted = {job.name for job in shop.jobs if millionths(job.quantity or 0)} if links else set()
    for path, link in links:
        source, target = tasks[link.task], shop.tasks[int(path[1])]
        cause = _why_not_on(link) or _why_not_between(shop, source, target)
        if not cause and source.job not in counted:
            whose = f"{quoted(source.name)} has no job" if source.job is None else f"{quoted(source.job)} has none"
            cause = f"a transfer is a share of the job's 'quantity', but {whose}"
        if cause:
            yield Fault(cause, (*path, "transfer"))


def _why_not_on(link: Link) -> str | None:
    if not millionths(link.transfer or 0):
        return "the number of pieces that move on together must be above 0"
    if link.kind != "FS":
        return f"a transfer needs a link of the kind FS, not {link.kind}"
    if link.max is not None or link.on_shift:
        return f"a link with a transfer cannot have {'max' if link.max is not None else 'on_shift'!r}"
    return None


def _why_not_between(shop: Shop, source: Task, target: Task) -> str | None:
    for task in (source, target) if shop.batching else ():
        for oven in (way.machine for way in ways_of(task, shop) if way.machine in oven_capacities(shop)):
            return f"{quoted(task.name)} may run in a load on {quoted(oven)}, whose pieces cannot move one by one"
    if target.setup_attached:
        return f"{quoted(target.name)} cannot have both a transfer and 'setup_attached'"
    return None


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    has_oven = "batching" in sample.features
    for job in (0,) if has_oven else rng.choice(((0,), (0, 1))):
        source, target = shop["tasks"][2 * job : 2 * job + 2]
        shop["jobs"][job]["quantity"] = 12
        link = {"task": source["name"], "transfer": rng.choice((3, 4, 6, 20)), "min": rng.choice((0, 0, 0, 1, 2, -1))}
        target |= {"after": [], "setup_attached": False, "links": [*target.get("links", ()), link]}
        for task in (source, target) if has_oven else ():
            _move_off_the_oven(task)
    shop["machines"] += ["C"] * has_oven


def _move_off_the_oven(task: Fields) -> None:
    if "B" in task.get("durations", ()):
        task["durations"]["C"] = task["durations"].pop("B")
    for way in (*task.get("modes", ()), *(task.get(field, {}) for field in ("pinned", "planned", "actual"))):
        if way.get("machine") == "B":
            way["machine"] = "C"


FEATURE = Feature(
    fields={Link: ["transfer"]},
    is_used=lambda shop: any(link.transfer is not None for _, link in links_of(shop)),
    add_to_sample=_add_to_sample,
    builds_on=["links"],
    value_faults=_value_faults,
)
