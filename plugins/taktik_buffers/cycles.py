"""Cycles in a graph of events that repeat for ever, in exact arithmetic."""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction

Arc = tuple[int, int, int, int]
"""Source, target, height and a label: round n + height of the target waits for the end of round n of the source."""


class Events:
    def __init__(self, durations: Sequence[int], arcs: Sequence[Arc]) -> None:
        self._durations = durations
        self._arcs = arcs
        self._leaving: list[list[Arc]] = [[] for _ in durations]
        waiting = [0] * len(durations)
        for arc in arcs:
            self._leaving[arc[0]].append(arc)
            waiting[arc[1]] += arc[2] <= 0
        self._order = [event for event, count in enumerate(waiting) if not count]
        for event in self._order:
            for _, target, height, _ in self._leaving[event]:
                if height <= 0:
                    waiting[target] -= 1
                    if not waiting[target]:
                        self._order.append(target)

    def stuck_cycle(self) -> list[Arc]:
        """Events that each wait for the one before, with no height between them; or none."""
        if len(self._order) == len(self._durations):
            return []
        reached = set(self._order)
        causes = {arc[1]: arc for arc in self._arcs if arc[2] <= 0 and arc[0] not in reached}
        return _cycle_behind(min(causes), causes)

    def slow_cycle(self, period: Fraction) -> list[Arc]:
        """A cycle whose duration is above `period` times its height; or none.

        The earliest starts settle unless such a cycle drives them up (Bellman and Ford). When an event
        moves, those that it had moved wait for the news and are not passed on (Tarjan).
        """
        durations, lap = [duration * period.denominator for duration in self._durations], period.numerator
        starts, is_due = [0] * len(durations), [True] * len(durations)
        moved: list[list[Arc]] = [[] for _ in durations]
        causes: dict[int, Arc] = {}
        queue = deque(self._order)
        while queue:
            event = queue.popleft()
            if not is_due[event]:
                continue
            is_due[event], end = False, starts[event] + durations[event]
            for arc in self._leaving[event]:
                start, target = end - lap * arc[2], arc[1]
                if start <= starts[target]:
                    continue
                starts[target], causes[target], stale = start, arc, [target]
                for earlier in stale:
                    if earlier == event:
                        return _cycle_behind(event, causes)
                    while moved[earlier]:
                        if causes[(passed := moved[earlier].pop())[1]] is passed:
                            is_due[passed[1]] = False
                            stale.append(passed[1])
                moved[event].append(arc)
                if not is_due[target]:
                    is_due[target] = True
                    queue.append(target)
        return []

    def period(self, cycle: Sequence[Arc]) -> Fraction:
        return Fraction(sum(self._durations[arc[0]] for arc in cycle), sum(arc[2] for arc in cycle))


def _cycle_behind(event: int, causes: dict[int, Arc]) -> list[Arc]:
    """The cycle that following each event's cause leads into, from its lowest event on."""
    walk: dict[int, Arc] = {}
    while event not in walk:
        walk[event] = causes[event]
        event = causes[event][0]
    cycle = list(walk.values())[list(walk).index(event) :][::-1]
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]


def strong_parts(nodes: int, pairs: Sequence[tuple[int, int]]) -> list[int]:
    """For each node, a number that it shares with the nodes that it reaches and that reach it (Kosaraju)."""
    after: list[list[int]] = [[] for _ in range(nodes)]
    before: list[list[int]] = [[] for _ in range(nodes)]
    for source, target in pairs:
        after[source].append(target)
        before[target].append(source)
    finished, seen, stack = [], [False] * nodes, list(range(nodes))
    while stack:
        node = stack.pop()
        if node < 0:
            finished.append(~node)
        elif not seen[node]:
            seen[node] = True
            stack += [~node, *after[node]]
    part = [-1] * nodes
    for root in reversed(finished):
        stack = [root]
        while stack:
            node = stack.pop()
            if part[node] < 0:
                part[node] = root
                stack += before[node]
    return part
