"""One priority after another, each among the plans that are best in those before it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

import taktik
from taktik_engines import cpsat
from taktik_engines.kernels import compiling_for
from taktik_scheduling.bounds import least_makespan, priority_bounds
from taktik_scheduling.bounds.horizon import latest_useful_ends
from taktik_scheduling.data import INVALID, ShopTimetable, Timetables, shop_data_of
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.model import Shop
from taktik_scheduling.planning.conflicts import Conflicts
from taktik_scheduling.solvers.general.cp_sat.shop.model import ShopModel
from taktik_scheduling.solvers.general.cp_sat.shop.size import MOST_TERMS, is_worth_trying, terms
from taktik_scheduling.solvers.shared.priority_rules import first_timetable

# Beside a search, CP-SAT has this share of the time to bring the gap below the widest that it may yet close.
_TRIAL_SHARE, _WIDEST_PROVABLE_GAP = 0.2, 0.1
_ALWAYS_PROVABLE_TASKS = 25
_SECONDS_BETWEEN_RESTARTS = 0.3
# A short horizon gives a first plan soon, and that plan limits the horizon that a proof needs.
_HORIZON_GROWTH = 4
# Probing the literals of many shifts, or relaxing them, takes far longer than the search that it saves.
PARAMETERS = {"cp_model_probing_level": 0, "symmetry_level": 0, "linearization_level": 0}


class Strategy:
    def __init__(self, instance: Shop, run: taktik.Run, is_beside_a_search: bool, gives_reasons: bool) -> None:
        self._gives_reasons = gives_reasons
        self._instance, self._data, self._run = instance, shop_data_of(instance), run
        self._timetables, self._is_beside_a_search = Timetables(self._data), is_beside_a_search
        self._trial_ends = (1 - _TRIAL_SHARE) * run.seconds_left
        self._bound = Fraction(0)
        self._latest: ShopTimetable | None = None
        self._was_given_a_plan, self._horizon = False, 0

    def solve(self) -> None:
        run = self._run
        conflicts = None
        if run.best is None and (self._gives_reasons or not self._is_beside_a_search):
            attempt = first_timetable(self._instance, run)
            conflicts = Conflicts(self._instance, run, attempt) if self._gives_reasons else None
        if conflicts and attempt and attempt.priorities == INVALID and (reason := conflicts.sought()):
            return run.prove_infeasible(reason)
        if self._is_beside_a_search and not is_worth_trying(self._instance, has_plan=run.best is not None):
            return
        horizon = 2 * max(least_makespan(self._instance), 1)
        while not run.should_stop() and not self._is_hopeless():
            was_off_the_grid = self._is_off_the_grid()
            proved = 0 if was_off_the_grid else run.proved_priorities
            outcome, is_exhaustive = self._attempt(proved, horizon)
            if outcome != "stopped" and is_exhaustive and self._is_off_the_grid():
                return  # no plan on the grid beats it, and none can be proved level with it
            if outcome == "infeasible" and is_exhaustive:
                if self._was_given_a_plan:
                    raise RuntimeError("CP-SAT refutes a plan that was checked")
                return run.prove_infeasible(conflicts.reason() if conflicts else "no plan keeps all the rules at once")
            is_proof = outcome == "optimal" and is_exhaustive and not was_off_the_grid
            if is_proof and run.proved_priorities <= proved and not run.should_stop():
                raise RuntimeError("CP-SAT's optimum differs from the checked value of its plan")
            if outcome != "stopped" and not is_exhaustive:
                horizon = _HORIZON_GROWTH * max(horizon, self._horizon)
                if terms(self._data, horizon) > MOST_TERMS:
                    return

    def _attempt(self, priority: int, horizon: int) -> tuple[str, bool]:
        """The outcome, and whether the model had room for an optimal plan. Only then are its bounds the shop's."""
        run, data = self._run, self._data
        best = self._best_on_the_grid()
        self._was_given_a_plan = best is not None
        is_off_the_grid = best is None and self._is_off_the_grid()
        known = best.priorities[: priority + 1] if best else ()
        last_ends = latest_useful_ends(self._instance, known)
        horizon = max(horizon, int(best.end.max(initial=0))) if best else horizon
        self._horizon, longest = horizon, int(last_ends.max(initial=0))
        if not (is_exhaustive := longest <= 2 * horizon or data.period == 1):
            last_ends = np.minimum(last_ends, horizon)
        model, began = ShopModel(self._instance, last_ends), run.seconds_left
        if not model.build(lambda: run.should_stop() or self._is_hopeless()):
            return "stopped", False
        for earlier in range(priority):
            model.priority(earlier, known[earlier])
        steps, value_of = model.priority(priority, known[priority] if known else None)
        model.model.minimize(steps)
        if best:
            model.tasks.hint(best)
        own_best: tuple[Any, ...] = known or (math.inf,)
        self._latest = None
        restart = run.seconds_left - 3 * (began - run.seconds_left) - _SECONDS_BETWEEN_RESTARTS
        self._bound = next(iter(priority_bounds(self._instance)[priority:]), Fraction(0))

        def found(values: Sequence[int]) -> None:
            nonlocal own_best
            self._latest = timetable = model.timetable(values)
            own_best = min(own_best, timetable.priorities[: priority + 1])
            run.offer_later(lambda: self._timetables.decode(self._tidied(timetable)), timetable.priorities)

        def bounded(count: int) -> None:
            self._bound = max(self._bound, value_of(count))
            if is_exhaustive and not is_off_the_grid:
                run.raise_bound(min([value_of(count), *known[priority:]]), known[:priority])

        def give_up() -> bool:
            is_overtaken = (run.best_priorities or own_best)[: priority + 1] < own_best and run.seconds_left < restart
            is_obsolete = (is_overtaken and self._is_beside_a_search) or run.proved_priorities > priority
            return is_obsolete or self._is_hopeless()

        outcome = cpsat.solve(
            model.model, run, on_solution=found, on_bound=bounded, give_up=give_up, parameters=PARAMETERS
        )
        if self._latest is not None:  # the next attempt begins from `run.best`, so no offer may be left waiting
            run.offer(self._timetables.decode(self._tidied(self._latest)))
        return outcome.status, is_exhaustive

    def _best_on_the_grid(self) -> ShopTimetable | None:
        best = None if self._run.best is None else self._timetables.encode(self._run.best)
        return best if best and best.priorities != INVALID else None

    def _is_off_the_grid(self) -> bool:
        """Whether the best plan is one from outside, which no plan on the grid stands for."""
        return self._run.best is not None and self._best_on_the_grid() is None

    def _is_hopeless(self) -> bool:
        run = self._run
        if not self._is_beside_a_search or run.seconds_left > self._trial_ends or not (values := run.best_priorities):
            return False
        value = values[min(run.proved_priorities, len(values) - 1)]
        bound = max(self._bound, run.bound or 0) if run.proved_priorities == 0 else self._bound
        return (
            float(value - bound) > _WIDEST_PROVABLE_GAP * abs(float(value))
            and len(self._data.tasks) > _ALWAYS_PROVABLE_TASKS
        )

    def _tidied(self, timetable: ShopTimetable) -> ShopTimetable:
        """CP-SAT leaves a task that is not urgent anywhere."""
        with compiling_for(self._run):  # an offer may be built on any thread
            return Builder(self._instance, int(timetable.end.max(initial=0))).tidied(timetable)
