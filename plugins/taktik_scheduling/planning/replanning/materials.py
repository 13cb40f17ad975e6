"""What is in stock now, given what is assumed to have happened. Times and amounts are in millionths.

A shop's stocks are those of its own `now`. If that has moved on, they are booked forward: for the receipts, and for the
tasks that have begun or ended since.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from itertools import accumulate

from taktik.exact import millionths
from taktik.wording import figure, quoted
from taktik_scheduling.model import Scheduling, Task, in_numbers
from taktik_scheduling.model.phrases import moment, names_of, number, together
from taktik_scheduling.model.records import Material
from taktik_scheduling.planning.replanning.old_plan import OldPlan
from taktik_scheduling.planning.replanning.run import Run


class Ledger:
    """The levels of the materials that are booked forward, as the floor is played through."""

    def __init__(self, instance: Scheduling, now: int, old: OldPlan, is_state: bool, is_booked: bool) -> None:
        """With `is_booked`, the stocks allow for each `actual`, and for nothing else that has happened."""
        self._instance, self._now = instance, now
        self._shop = shop = in_numbers(instance)
        self._counted_at = _counted_at(shop, old) if is_state and not is_booked else millionths(shop.now or 0)
        self._levels = Counter({material.name: max(0, millionths(material.stock)) for material in shop.materials})
        self._receipts: dict[str, tuple[list[int], list[int]]] = {}
        for material in shop.materials:
            rows = sorted(
                (max(self._counted_at, millionths(one.at)), millionths(one.amount)) for one in material.receipts
            )
            self._receipts[material.name] = [at for at, _ in rows], [0, *accumulate(amount for _, amount in rows)]
        # A shop that names no `now`, and whose stock is too small for its past and its future, has it from today.
        is_short = self._shortfalls(self._counted_at, {}) if shop.now is None and not is_booked else {}
        has_moved = is_booked or self._counted_at < now
        self._booked = {name for name in self._levels if has_moved and name not in is_short}
        for task in (task for task in shop.tasks if task.actual and task.actual.assumed):
            self._book(task.consumes, 1)  # what was assumed is worked out anew
            self._book({} if _gives_after(task, self._counted_at) else task.produces, -1)
        self._reported: dict[str, list[tuple[int, int]]] = {name: [] for name in self._levels}
        """By material, when reported tasks have taken how much of it since it was counted."""
        under_way = {name for name, entry in old.entries.items() if entry.resume is not None}
        for task in shop.tasks if shop.now is not None and not is_booked else ():
            if not task.actual or task.actual.assumed or task.name in under_way:
                continue
            for name, amount in task.consumes.items() if millionths(task.actual.start) >= self._counted_at else ():
                self._reported[name] += [(millionths(task.actual.start), millionths(amount))] * (name in self._booked)

    def opened(self) -> "Ledger":
        """A copy, for one play."""
        ledger = copy(self)
        ledger._levels = self._levels.copy()
        return ledger

    def take(self, task: Task, at: int) -> bool:
        """What a task that is assumed to start then consumes, if all of it is there."""
        for name in self._booked.intersection(task.consumes):
            # What a reported task took later was still there.
            moments = [at, *(later for later, _ in self._reported[name] if later > at)]
            if any(self._level(name, one) < millionths(task.consumes[name]) for one in moments):
                return False
        self._book(task.consumes, -1)
        return True

    def put_back(self, task: Task) -> None:
        self._book(task.consumes, 1)

    def end(self, task: Task, at: int) -> None:
        if not task.actual or task.actual.assumed or at > self._counted_at:
            self._book(task.produces, 1)

    def settled(self, runs: Mapping[str, Run]) -> tuple[list[Material], list[str]]:
        """The materials as they are now, and sentences on what that rests on."""
        ledger, assumed = self.opened(), [run for run in runs.values() if not run.is_reported]
        for task in self._shop.tasks:
            run, end = runs.get(task.name), task.actual.end if task.actual and not task.actual.assumed else None
            ledger._book(task.consumes if run and not run.is_reported else {}, -1)
            end = run.end if run and not run.is_reported else None if end is None else millionths(end)
            if end is not None and end <= self._now:
                ledger.end(task, end)
        # Where the stock is from today, it may still lack what unreported work has made.
        made = _total(run.task.produces for run in assumed if run.end is not None)
        lacking = ledger._shortfalls(self._now, {run.task.name: run for run in assumed})
        added = {
            name: min(short, made[name]) for name, short in lacking.items() if made[name] and name not in self._booked
        }
        ledger._levels.update(added)
        pairs = zip(self._instance.materials, self._shop.materials, strict=True)
        materials = [
            ledger._as_now(*pair) if pair[0].name in self._booked or pair[0].name in added else pair[0]
            for pair in pairs
        ]
        return materials, list(self._sentences(assumed, added))

    def _as_now(self, material: Material, numbered: Material) -> Material:
        name = material.name
        if name not in self._booked:
            return material.model_copy(update={"stock": number(self._levels[name])})
        due = [
            receipt
            for receipt, one in zip(material.receipts, numbered.receipts, strict=True)
            if millionths(one.at) > self._now
        ]
        return material.model_copy(update={"stock": number(max(0, self._level(name, self._now))), "receipts": due})

    def _sentences(self, assumed: list[Run], added: Mapping[str, int]) -> Iterator[str]:
        moved = {name for run in assumed for name in (*run.task.consumes, *run.task.produces)}
        moved |= {name for name, takes in self._reported.items() if takes}
        if booked := [
            name for name in self._levels if name in self._booked and (name in moved or self._has_arrivals(name))
        ]:
            since = moment(self._shop, self._counted_at)
            yield f"The stock of {names_of(booked)} is taken as that of {since}, and booked forward from there."
        taken = _total(run.task.consumes for run in assumed)
        if texts := [
            f"{figure(number(amount))} of {quoted(name)}" for name, amount in taken.items() if name not in self._booked
        ]:
            yield f"The assumed tasks have taken {together(texts)}. The stocks are taken as what is left after that."
        reported = _total(task.consumes for task in self._shop.tasks if task.actual and not task.actual.assumed)
        if names := [name for name in reported if self._shop.now is None or name not in self._booked]:
            yield f"What the reported tasks have used of {names_of(names)} is taken to be booked in the stocks already."
        if texts := [f"{figure(number(amount))} of {quoted(name)}" for name, amount in added.items()]:
            yield f"The assumed tasks have made {together(texts)}, which counts though the stocks lack it."

    def _has_arrivals(self, name: str) -> bool:
        return bisect_right(self._receipts[name][0], self._now) > 0

    def _shortfalls(self, now: int, assumed: Mapping[str, Run]) -> dict[str, int]:
        """Of all that is still to be consumed from then on."""
        left = Counter({name: level + self._receipts[name][1][-1] for name, level in self._levels.items()})
        for task in self._shop.tasks:
            run, is_reported = assumed.get(task.name), task.actual is not None and not task.actual.assumed
            if not run and not is_reported:
                left.subtract(_total([task.consumes]))
            if run.end is None if run else not is_reported or _gives_after(task, now):
                left.update(_total([task.produces]))
        return {name: -amount for name, amount in left.items() if amount < 0}

    def _level(self, name: str, at: int) -> int:
        moments, sums = self._receipts[name]
        taken = sum(amount for start, amount in self._reported[name] if start <= at)
        return self._levels[name] + sums[bisect_right(moments, at)] - taken

    def _book(self, amounts: Mapping[str, float], sign: int) -> None:
        self._levels.update(
            {name: sign * millionths(amount) for name, amount in amounts.items() if name in self._booked}
        )


def _counted_at(state: Scheduling, old: OldPlan) -> int:
    """Reports that were added to a saved state move its `now` on, but its stocks stay as old as they are."""
    starts = [task.actual.start for task in state.tasks if task.planned and task.actual]
    return millionths(min([state.now or 0, *(starts if old.now is None else [old.now] * bool(starts))]))


def _gives_after(task: Task, at: int) -> bool:
    return task.actual is None or task.actual.end is None or millionths(task.actual.end) > at


def _total(tables: Iterable[Mapping[str, float]]) -> Counter[str]:
    total = Counter[str]()
    for amounts in tables:
        total.update({name: millionths(amount) for name, amount in amounts.items() if amount})
    return total
