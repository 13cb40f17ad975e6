"""Builds whole plans from an order of the tasks."""

from collections.abc import Callable

import numpy as np

from taktik_engines.arrays import Flags, Floats, Ints
from taktik_engines.kernels import interpreted, is_at_hand
from taktik_engines.records import columns
from taktik_scheduling.bounds import earliest_of, least_makespan, safe_horizon
from taktik_scheduling.bounds.horizon import last_tick
from taktik_scheduling.data import INVALID, NONE, ShopTimetable, Timetables, shop_data_of
from taktik_scheduling.data.crews import Crews
from taktik_scheduling.engine.decoder import decode
from taktik_scheduling.engine.layout import all_pending, begun_first, empty_plan, none_pending, shop_arrays
from taktik_scheduling.engine.plant.layout import crews_in, wish
from taktik_scheduling.engine.plant_state import SAME
from taktik_scheduling.engine.state import PartialPlan, Pending, ShopArrays, copied
from taktik_scheduling.model import Shop

# Up to here plain Python has a plan before the compiled kernel has loaded, let alone compiled.
_MOST_INTERPRETED_MODES = 250
# With a maximum lag, a hold or urgency, tasks are placed again and again, and those of a plant take longer.
_MOST_SLOW_INTERPRETED_MODES = 40
_TASKS_BETWEEN_POLLS = 512
# Each such try places the whole plan again.
_MOST_RESUMED_SINGLY = 8
_interpreted_decode = interpreted(decode)


class Builder:
    """Several threads may share one."""

    def __init__(
        self, shop: Shop, makespan: int | None = None, is_compiled: bool = False, by_urgency: bool = False
    ) -> None:
        """`makespan` is that of a known plan. The horizon grows if a plan does not fit."""
        self.data = data = shop_data_of(shop)
        self.timetables = Timetables(data)
        self.effort = 0
        is_slow = data.has_maximum_lags or data.plant or by_urgency
        most = _MOST_SLOW_INTERPRETED_MODES if is_slow else _MOST_INTERPRETED_MODES
        self.is_compiled = is_compiled or len(data.modes) > most
        length = min(2 * least_makespan(shop), last_tick(shop)) if makespan is None else makespan
        horizon = safe_horizon(shop)
        if data.period > 1:  # without shifts, a long horizon costs nothing
            horizon = min(horizon, 2 * max(length, 0) + 2 * data.period)
        self._lay_out(max(horizon, makespan or 0), length)

    @property
    def arrays(self) -> ShopArrays:
        return self._layout[0]

    @property
    def must_compile(self) -> bool:
        """Whether its first plan would have to wait for that."""
        return self.is_compiled and not is_at_hand(decode, *self._layout, none_pending(self.data), 0, True)

    def built(
        self, pending: Pending, should_stop: Callable[[], bool] = lambda: False, crews: Crews | None = None
    ) -> ShopTimetable | None:
        """It may be INVALID. None if it was stopped. The tasks prefer the staff and the setups of `crews`."""
        while True:
            horizon, limit = self.arrays.horizon, safe_horizon(self.data.shop)
            if (decoded := self._decoded(pending, should_stop, crews)) is None:
                return None
            timetable = self.timetable(*decoded)
            if timetable.end.max(initial=0) <= horizon or horizon >= limit:
                return timetable
            self._lay_out(min(4 * horizon, limit), 2 * horizon)

    def following(self, timetable: ShopTimetable, keeps_times: bool) -> tuple[PartialPlan, int]:
        """A plan with the timetable's modes and sequences, and its violation."""
        return self._in_turn(timetable, np.argsort(timetable.order), keeps_times)

    def tidied(self, timetable: ShopTimetable) -> ShopTimetable:
        """With no needless waiting, and with begun work going on first, as far as that is no worse."""
        best = self._no_worse(timetable, np.argsort(timetable.order))
        is_late = best.start > earliest_of(self.data.shop).start
        waiting = np.flatnonzero(is_late & (self.data.tasks["is_begun"] > 0))
        if (
            len(waiting)
            and (sooner := self._no_worse(best, begun_first(self.data, np.argsort(best.order)))) is not best
        ):
            return sooner
        for task in waiting[:_MOST_RESUMED_SINGLY] if len(waiting) > 1 else ():
            turns = np.argsort(best.order)
            turns[task] = -1
            best = self._no_worse(best, turns)
        return best

    def _no_worse(self, timetable: ShopTimetable, turns: Floats | Ints) -> ShopTimetable:
        other = self.timetable(*self._in_turn(timetable, turns, keeps_times=False))
        return other if other.priorities != INVALID and other.priorities <= timetable.priorities else timetable

    def _in_turn(self, timetable: ShopTimetable, turns: Floats | Ints, keeps_times: bool) -> tuple[PartialPlan, int]:
        pending = all_pending(self.data, turns, keeps_order=True)
        keeps_plan = (self.data.tasks["planned_start"] == timetable.start) | self._shares_a_load(timetable)
        pending.requests["mode"] = timetable.mode
        pending.requests["is_free"] = True
        pending.requests["staffing"] = SAME
        pending.requests["not_before"] = np.where(keeps_plan | keeps_times, timetable.start, 0)
        decoded = self._decoded(pending, lambda: False, timetable.crews)
        assert decoded is not None
        return decoded

    def _shares_a_load(self, timetable: ShopTimetable) -> Flags:
        if not (in_oven := self.data.is_in_oven[timetable.mode]).any():
            return in_oven
        places = np.array([self.data.modes["machine"][timetable.mode], timetable.start])
        _, load, sizes = np.unique(places, axis=1, return_inverse=True, return_counts=True)
        return np.asarray(in_oven & (sizes[load.ravel()] > 1))

    def timetable(self, plan: PartialPlan, violation: int) -> ShopTimetable:
        turn: Ints = np.zeros(len(plan.places), np.int64)
        firsts = columns(self.arrays.machines)["first_position"].tolist()
        for first, length in zip(firsts, plan.lengths.tolist(), strict=True):
            turn[plan.sequences[first : first + length]] = np.arange(length)
        mode, start, end = (columns(plan.places)[field].copy() for field in ("mode", "start", "end"))
        crews = crews_in(plan.plant, self.data.plant) if self.data.plant else None
        timetable = self.timetables.of(mode, start, end, turn, violation == 0, crews)
        if not violation or not (is_cramped := columns(plan.places)["missing"] > 0).any():
            return timetable
        machine = self.data.modes["machine"][mode]
        before = plan.sequences[(np.array(firsts)[machine] + np.maximum(turn - 1, 0))[is_cramped]]
        return timetable._replace(cramped=[*np.flatnonzero(is_cramped).tolist(), *before.tolist()])

    def _lay_out(self, horizon: int, length: int) -> None:
        arrays = shop_arrays(self.data, horizon, length)
        self._layout = arrays, empty_plan(self.data, arrays)

    def _decoded(
        self, wanted: Pending, should_stop: Callable[[], bool], crews: Crews | None
    ) -> tuple[PartialPlan, int] | None:
        arrays, empty = self._layout
        plan, pending, is_first = copied(empty), copied(wanted), True
        if crews:
            wish(plan.plant, crews, columns(pending.requests)["not_before"])
        kernel = decode if self.is_compiled else _interpreted_decode
        while (violation := kernel(arrays, plan, pending, _TASKS_BETWEEN_POLLS, is_first)) == NONE:
            if should_stop():
                return None
            is_first = False
        self.effort += int(pending.policy[0].effort)
        return plan, violation
