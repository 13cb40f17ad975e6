"""Where deadlines, maximum lags or pins leave no plan: as few as can be are lifted, and missed by as little as can be.

Each attempt is a plan of the shop without any limit, and is judged by what it misses. The priority rules make attempts
at any size. In a small shop, CP-SAT then finds the best.
"""

import time
import warnings
from collections.abc import Mapping
from functools import partial
from typing import Any

import taktik
from taktik.exact import MILLION
from taktik.replanning import Budget, Relaxation, Trial
from taktik_scheduling.bounds import why_infeasible
from taktik_scheduling.data import shop_data_of
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.model import Schedule, Scheduling, in_numbers
from taktik_scheduling.planning.replanning import RELAXED_NOTE
from taktik_scheduling.planning.replanning.resuming import is_valid, tidied
from taktik_scheduling.planning.subshop import on_the_same_grid
from taktik_scheduling.relaxing.least import sure_misses
from taktik_scheduling.relaxing.limits import Limit, Misses, limits_of, loosened, misses_of, records_of
from taktik_scheduling.solvers.shared.priority_rules import best_attempt

# Of the time limit, for a plan that keeps every rule, where the priority rules find none.
_SHARE_FOR_A_WHOLE_PLAN = 0.2
_HALVINGS = 4
_ANY_PLAN = {"objective": {"makespan": 0}}


def relax(shop: Scheduling, start: Schedule | None, solve: Trial, budget: Budget) -> Relaxation:
    start = start if start is not None and is_valid(shop, start) else None
    if start is None and not why_infeasible(shop):
        start = solve(shop, "dispatch", 1, None) or solve(
            _quiet(shop, _ANY_PLAN), "auto", _SHARE_FOR_A_WHOLE_PLAN, None
        )
    if start is not None:
        return Relaxation(shop, start)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", taktik.TaktikWarning)  # they were given for the shop itself
        loose = loosened(shop, dict.fromkeys(limits_of(shop)))
        loose = loose.model_copy(update=on_the_same_grid(in_numbers(shop)))
        if not (
            first := solve(loose, "dispatch", 1, None)
            or solve(_quiet(loose, _ANY_PLAN), "auto", _SHARE_FOR_A_WHOLE_PLAN, None)
        ):
            return Relaxation(shop, None)
        attempts = _Attempts(shop, loose, first, budget)
        attempts.improve()
        widened = loosened(shop, attempts.misses)
        start = tidied(widened, attempts.best)
    return Relaxation(widened, start, partial(_settle, shop, attempts.misses) if attempts.misses else None)


def _quiet(shop: Scheduling, changes: Mapping[str, Any]) -> Scheduling:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", taktik.TaktikWarning)
        return shop.model_copy(update=changes)


def _settle(
    shop: Scheduling, widened: Misses, solved: Scheduling, plan: Schedule
) -> tuple[Scheduling, list[dict[str, Any]]]:
    """The plan may keep a limit that its start missed. That one is put back."""
    missed = misses_of(shop, plan)
    lifted = loosened(solved, {limit: None if limit in missed else 0 for limit in widened})
    description = f"{(lifted.description or '').replace(RELAXED_NOTE, '').strip()} {RELAXED_NOTE}".lstrip()
    return _quiet(lifted, {"description": description}) if missed else lifted, records_of(shop, plan)


class _Attempts:
    def __init__(self, shop: Scheduling, loose: Scheduling, first: Schedule, budget: Budget) -> None:
        self._shop, self._loose, self._budget = shop, loose, budget
        self._until = time.monotonic() + budget.seconds
        self.best, self.misses = first, misses_of(shop, first)
        self._least = sure_misses(shop, loose)

    def improve(self) -> None:
        if not self._is_least():
            self._attempt(self._least)
        if not self._is_least():
            self._lift_the_worst()
            self._narrow()
        if not self._is_least() and not self._is_over():
            from taktik_scheduling.relaxing.exact import Effort, least_missing  # it loads OR-Tools

            effort = Effort(self._budget.workers, self._budget.seed, self._is_over)
            for plan in least_missing(self._shop, self._loose, self.best, effort):
                self._consider(plan)
        for limit in sorted(self.misses, key=lambda limit: abs(self.misses[limit])):
            if limit in self.misses and limit not in self._least and not self._is_over():
                self._attempt({other: by for other, by in self.misses.items() if other != limit})

    def _lift_the_worst(self) -> None:
        """Give up the worst quarter of what each attempt misses, until one misses nothing more."""
        lifted: dict[Limit, int | None] = dict.fromkeys(self._least)
        while not self._is_over():
            misses = self._attempt(lifted)
            if misses is None:  # only pins can leave an attempt without a plan of the loose shop
                misses = {
                    limit: 0 for limit in limits_of(self._shop) if limit.kind == "pinned start" and limit in self.misses
                }
            if not (worst := sorted(misses.keys() - lifted.keys(), key=lambda limit: (-abs(misses[limit]), limit))):
                return
            lifted |= dict.fromkeys(worst[: 1 + len(worst) // 4])

    def _narrow(self) -> None:
        """A task whose limit is gone is put off for long. So the limits come back, between the least and the miss."""
        low = {limit: self._least.get(limit, 0) for limit in self.misses}
        tick = int(shop_data_of(self._loose).tick * MILLION)
        for _ in range(_HALVINGS):
            if self._is_over():
                return
            before = self.best
            middle = {limit: (low.get(limit, 0) + by) // (2 * tick) * tick for limit, by in self.misses.items()}
            self._attempt(middle)
            low = middle if self.best is before else low

    def _attempt(self, changes: Mapping[Limit, int | None]) -> Misses | None:
        """What the priority rules miss of the shop's own limits, when they aim at these."""
        aim = in_numbers(loosened(self._shop, changes))
        if why_infeasible(aim) or (timetable := best_attempt(builder := Builder(aim), self._budget.is_stopped)) is None:
            return None
        return self._consider(Schedule.parse(builder.timetables.decode(timetable)))

    def _consider(self, plan: Schedule) -> Misses | None:
        if not is_valid(self._loose, plan):
            return None
        if _rank(misses := misses_of(self._shop, plan)) < _rank(self.misses):
            self.best, self.misses = plan, misses
        return misses

    def _is_least(self) -> bool:
        return _rank(self.misses) <= _rank(self._least)

    def _is_over(self) -> bool:
        return time.monotonic() > self._until or self._budget.is_stopped()


def _rank(misses: Misses) -> tuple[int, int, int]:
    return len({limit.rule for limit in misses}), sum(map(abs, misses.values())), len(misses)
