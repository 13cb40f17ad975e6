"""Cycles in a graph of events that repeat for ever, in exact arithmetic."""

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
        return min(_cycles({arc[1]: arc for arc in self._arcs if arc[2] <= 0 and arc[0] not in reached}), key=len)

    def slow_cycles(self, period: Fraction) -> list[list[Arc]]:
        """Some cycles whose duration is above `period` times their height, if there are any. None may be stuck.

        These are Bellman and Ford's sweeps: the earliest starts settle unless such a cycle drives them up.
        """
        durations, lap = [duration * period.denominator for duration in self._durations], period.numerator
        starts, is_late = [0] * len(durations), [True] * len(durations)
        causes: dict[int, Arc] = {}
        visits = 0
        while any(is_late):
            for event in self._order:
                if is_late[event]:
                    is_late[event] = False
                    visits += 1
                    end = starts[event] + durations[event]
                    for arc in self._leaving[event]:
                        start, target = end - lap * arc[2], arc[1]
                        if start > starts[target]:
                            starts[target], causes[target], is_late[target] = start, arc, True
            if visits >= len(causes):
                visits = 0
                if found := _cycles(causes):
                    return found
        return []

    def period(self, cycle: Sequence[Arc]) -> Fraction:
        return Fraction(sum(self._durations[arc[0]] for arc in cycle), sum(arc[2] for arc in cycle))


def _cycles(causes: dict[int, Arc]) -> list[list[Arc]]:
    """The cycles that one arc into each event forms."""
    found = []
    walk_of: dict[int, int] = {}
    for first in causes:
        event = first
        while event in causes and event not in walk_of:
            walk_of[event] = first
            event = causes[event][0]
        if walk_of.get(event) == first:
            cycle = [causes[event]]
            while cycle[-1][0] != event:
                cycle.append(causes[cycle[-1][0]])
            found.append(cycle[::-1])
    return found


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
