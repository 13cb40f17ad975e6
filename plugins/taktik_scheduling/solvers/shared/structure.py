"""What a shop's structure allows. It needs no compiler, so a solver can decline at once."""

import numpy as np

from taktik_engines.arrays import Floats, Ints
from taktik_scheduling.data import NEVER, NONE, ShopData, shop_data_of
from taktik_scheduling.model import MEASURES, Graph, Shop, features_of, per_shop

MOST_CELLS = 20_000_000
"""Of a dense table of setups or sequences."""

# A pass of dispatching cannot be stopped, and may compare each task with one of every job and every machine.
_MOST_COMPARISONS = 400_000_000


def first_measures(data: ShopData) -> set[str]:
    """Those of the first priority."""
    return {name for name, weight in data.priorities[0].items() if weight}


def is_summed(data: ShopData) -> bool:
    """Whether the first priority adds up over the jobs."""
    return any(MEASURES[name].over_jobs == "sum" for name in first_measures(data))


def is_finish_to_start(data: ShopData) -> bool:
    """Whether no link lets a task start before its source has ended."""
    return bool(((data.links["from_end"] == 1) & (data.links["to_end"] == 0) & (data.links["least"] >= 0)).all())


def has_simple_links(data: ShopData) -> bool:
    return is_finish_to_start(data) and not data.has_maximum_lags


def why_no_routes(graph: Graph, alternatives: int, machines: int) -> str | None:
    """Why the shop cannot be dispatched as a whole."""
    tasks = len(graph.order)
    if alternatives > tasks or any(len(linked) > 1 for linked in (*graph.predecessors, *graph.successors)):
        return "it needs jobs that are chains of tasks, with one machine for each task"
    if tasks * (tasks - graph.arcs + machines) > _MOST_COMPARISONS:
        return "it has too many jobs and machines for so many tasks"
    return None


def why_no_due_shop(shop: Shop) -> str | None:
    """That is a job shop with nothing but an objective that adds up over its jobs."""
    data = shop_data_of(shop)
    if features_of(shop) != ["objectives"] or not is_summed(data) or "changes" in first_measures(data):
        return "it needs a job shop whose first priority adds up over the jobs, and counts no changes"
    jobs, links = data.tasks["job"], data.links
    if (jobs[links["source"]] != jobs[links["target"]]).any() or len(np.unique(jobs)) != len(jobs) - len(links):
        return "not every job is one chain of tasks"
    return why_no_routes(data.graph, len(data.modes), len(data.machines))


@per_shop
def flow_routes(shop: Shop) -> Ints | None:
    """A row of tasks for each chain, if all chains visit the same machines in the same order, each once."""
    data = shop_data_of(shop)
    links, count = data.links, len(data.tasks)
    if not len(links) or len(data.modes) != count or not ((links["from_end"] == 1) & (links["to_end"] == 0)).all():
        return None
    if max(np.bincount(links[end]).max() for end in ("source", "target")) > 1:
        return None
    following = np.full(count, NONE)
    following[links["source"]] = links["target"]
    steps = [np.setdiff1d(np.arange(count), links["target"])]
    while (following[steps[-1]] != NONE).all():
        steps.append(following[steps[-1]])
    routes = np.array(steps).T
    machines = data.modes["machine"][routes]
    is_flow = routes.size == count and (machines == machines[0]).all() and NONE not in machines[0]
    return routes if is_flow and len(set(machines[0].tolist())) == len(steps) else None


def lags_before(data: ShopData) -> Ints:
    """By task, the least time of its one link, or 0."""
    lags = np.zeros(len(data.tasks), np.int64)
    lags[data.links["target"]] = data.links["least"]
    return lags


def setups_between(data: ShopData, modes: Ints) -> Ints:
    """For modes on one machine: a row for each that comes before, and a last row for none."""
    before = np.append(data.tasks["family"][data.modes["task"][modes]], NONE)
    return data.setups(before[:, None], modes)


def whole_capacities(data: ShopData) -> Ints:
    """By resource, in the unit of its needs; for a stock, what is left of it. The shop must have no calendars."""
    pairs = zip(data.shop.resources, data.amount_units, strict=True)
    capacities = np.array([min(NEVER, resource.capacity // unit) for resource, unit in pairs], np.int64)
    return np.where(np.equal(data.capacities, NONE), data.stocks, capacities)


def latest_starts(data: ShopData, latest_ends: Floats) -> Floats:
    """By the shortest durations and the least lags, as if nothing ever closed."""
    starts, shortest = (latest_ends - data.shortest).astype(float).tolist(), data.shortest.tolist()
    backwards = data.links[np.argsort(-data.rank[data.links["target"]], kind="stable")]
    for source, target, from_end, to_end, least, *_ in backwards.tolist():
        latest = starts[target] + to_end * shortest[target] - least - from_end * shortest[source]
        starts[source] = min(starts[source], latest)
    return np.array(starts)
