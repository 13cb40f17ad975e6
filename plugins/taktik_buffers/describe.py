"""A sizing for people: its period, its tables, the graph with the capacities, and the trade-off."""

from taktik import TaktikError
from taktik.exact import exact, plain
from taktik.fields import LARGEST_AMOUNT
from taktik.views import Cell, Curve, Description, Edge, Network, Node, Table
from taktik.wording import figure
from taktik_buffers import timing
from taktik_buffers.analysis import bottleneck, limiting_actors, reached, size, target_period
from taktik_buffers.bounds import least_capacities
from taktik_buffers.model import Buffers, Sizing, rates_of
from taktik_buffers.phrases import cell, phases_shown, shown
from taktik_buffers.timing import CycleTime, TooLargeError
from taktik_buffers.tradeoff import tradeoff

_CURVE_SECONDS = 4.0


def describe(instance: Buffers, solution: Sizing) -> Description:
    try:
        cycle_time = reached(instance, solution)
        period = shown(cycle_time.period or 0)
        limit = [("bottleneck", bottleneck(instance, cycle_time))]
        marked = set(limiting_actors(instance, cycle_time))
    except TooLargeError:
        cycle_time = CycleTime(target_period(instance))
        period, limit, marked = f"at most {shown(cycle_time.period or 0)}", [], set()
    if instance.period is not None and cycle_time.period != exact(instance.period):
        period += f", where {figure(instance.period)} is allowed"
    return Description(
        facts=[("size", size(instance)), ("period", period), *limit],
        tables=[_channel_table(instance, solution), _actor_table(instance, cycle_time)],
        charts=[_network(instance, solution, marked)],
        page_charts=lambda: _curve(instance, solution, cycle_time),
    )


def _channel_table(instance: Buffers, solution: Sizing) -> Table:
    entries = {entry.channel: entry for entry in solution.channels}
    rows: list[list[Cell]] = []
    for channel, least in zip(instance.channels, least_capacities(instance), strict=True):
        if not channel.is_loop:
            entry = entries[channel.name]
            cost = plain(exact(channel.cost) * entry.capacity)
            rows.append([channel.name, channel.source, channel.target, entry.capacity, entry.tokens, least, cost])
    return Table("channels", ["channel", "from", "to", "capacity", "tokens", "needs at least", "total cost"], rows)


def _actor_table(instance: Buffers, cycle_time: CycleTime) -> Table:
    actors = zip(instance.actors, rates_of(instance).repetitions, timing.workloads(instance), strict=True)
    rows: list[list[Cell]] = [
        [
            actor.name,
            phases_shown(actor.duration) if isinstance(actor.duration, list) else actor.duration,
            cell(count),
            cell(work),
            float(work / cycle_time.period) if cycle_time.period else 0.0,
        ]
        for actor, count, work in actors
    ]
    columns = ["actor", "duration", "firings", "busy", "utilisation"]
    return Table("actors", columns, rows, in_terminal=False, percent=["utilisation"])


def _network(instance: Buffers, solution: Sizing, marked: set[int]) -> Network:
    rates, entries = rates_of(instance), {entry.channel: entry for entry in solution.channels}
    nodes = [
        Node(
            actor.name, f"duration {phases_shown(actor.duration)}\nfirings per iteration: {shown(count)}", at in marked
        )
        for at, (actor, count) in enumerate(zip(instance.actors, rates.repetitions, strict=True))
    ]
    edges = []
    for channel, link in zip(instance.channels, rates.links, strict=True):
        if not channel.is_loop:
            entry = entries[channel.name]
            details = [
                channel.name,
                f"produce {phases_shown(channel.produce)}, consume {phases_shown(channel.consume)}",
                f"initial tokens {entry.tokens}",
            ]
            edges.append(Edge(link.source, link.target, str(entry.capacity), "\n".join(details)))
    return Network("Capacities", nodes, edges, marked_means="bottleneck")


def _curve(instance: Buffers, solution: Sizing, cycle_time: CycleTime) -> list[Curve]:
    try:
        points, is_complete = tradeoff(instance, _CURVE_SECONDS)
    except TaktikError:  # the page is whole without it
        return []
    if len(points) < 2 or points[0].period > LARGEST_AMOUNT:
        return []
    costs = {channel.name: exact(channel.cost) for channel in instance.channels if not channel.is_loop}
    own = (
        float(sum(costs.get(entry.channel, 0) * entry.capacity for entry in solution.channels)),
        float(cycle_time.period or 0),
    )
    title = "Cost against period" if is_complete else "Cost against period, as far as found in a few seconds"
    steps = [(float(point.cost), float(point.period)) for point in points]
    return [Curve(title, "total cost", "period", steps, own, marked_means="this sizing")]
