"""The links on which pieces move on before all are done."""

from fractions import Fraction
from typing import NamedTuple

import taktik
from taktik.exact import exact
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.records import Link, Shop, Task


class Transfer(NamedTuple):
    source: Task
    target: Task
    link: Link
    share: Fraction
    """Of the pieces, and so of each task's work."""


@taktik.per_instance
def transfers_of(shop: Shop) -> list[Transfer]:
    """Of a shop without faults."""
    links = [(task, link) for _, task in tasks_with(shop, "links") for link in task.links if link.transfer is not None]
    tasks = {task.name: task for task in shop.tasks} if links else {}
    quantities: dict[str | None, float | None] = {job.name: job.quantity for job in shop.jobs} if links else {}
    transfers = []
    for target, link in links:
        source = tasks[link.task]
        share = exact(link.transfer or 0) / exact(quantities[source.job] or 0)
        transfers.append(Transfer(source, target, link, min(share, Fraction(1))))
    return transfers
