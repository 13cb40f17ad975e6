"""The way between a shop's schedules and timetables, and the exact values of a timetable."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import taktik
from taktik.exact import MILLION, exact, millionths
from taktik.memory import collector_paused
from taktik_engines.arrays import Ints
from taktik_scheduling.data.calendar import NEVER
from taktik_scheduling.data.crews import Crews, crew_fields, crews_of
from taktik_scheduling.data.plain import in_units
from taktik_scheduling.data.records import NONE
from taktik_scheduling.data.shop import ShopData
from taktik_scheduling.model import MEASURES, Schedule, named_measures, priority_values

INVALID = (float("inf"),)


class ShopTimetable(NamedTuple):
    """A plan in ticks."""

    mode: Ints
    start: Ints
    end: Ints
    order: Ints
    """The tasks by start and end. Of those that tie on a machine, the earlier one comes first."""
    priorities: tuple[Any, ...]
    """INVALID if it breaks a rule, such as a deadline, a maximum lag, a stock or a pin, or lacks open time."""
    crews: Crews | None = None
    """Of a plant."""
    cramped: Sequence[int] = ()
    """Of an INVALID one from the engine: the tasks with too little time before them, and those that stand there."""


class Timetables:
    """Implements the scaffold's `Encoding`."""

    def __init__(self, data: ShopData) -> None:
        self.data = data

    def of(
        self, mode: Ints, start: Ints, end: Ints, turn: Ints, is_valid: bool = True, crews: Crews | None = None
    ) -> ShopTimetable:
        """Of tasks that tie on a machine, the one with the lower `turn` comes first; in a load, the longest."""
        data = self.data
        longest_first = (-data.modes["duration"][mode],) if data.plant else ()
        order = np.lexsort((turn, *longest_first, data.tasks["is_begun"] == 0, end, start))
        timetable = ShopTimetable(mode, start, end, order, INVALID, crews)
        if not is_valid:
            return timetable
        measures = {name: self._measure(name, timetable) for name in named_measures(data.shop)}
        return timetable._replace(priorities=priority_values(data.shop, measures))

    def objective(self, timetable: ShopTimetable) -> tuple[Any, ...]:
        return timetable.priorities

    def decode(self, timetable: ShopTimetable) -> dict[str, Any]:
        data, order = self.data, timetable.order
        modes, machines = data.modes[timetable.mode[order]], [*data.shop.machines, None]
        starts, ends = (in_units(ticks[order], data.tick) for ticks in (timetable.start, timetable.end))
        rows = zip(order.tolist(), modes["machine"].tolist(), modes["number"].tolist(), starts, ends, strict=True)
        with collector_paused():
            placed = [
                {
                    "task": data.task_names[task],
                    "machine": machines[at],
                    "start": data.true_starts.get(task, start),
                    "end": end,
                    "resume": start if task in data.true_starts else None,
                    "mode": mode or None,
                    "staff": None,
                    "setup_start": None,
                    "setup_staff": None,
                }
                for task, at, mode, start, end in rows
            ]
        for task, row in zip(order.tolist(), placed, strict=True) if timetable.crews else ():
            row |= crew_fields(data, timetable.crews, task, int(timetable.mode[task]))
        return {"tasks": [*(fact.row for fact in data.facts), *placed]}

    def encode(self, schedule: Schedule) -> ShopTimetable:
        """Times off the grid are rounded down. It is INVALID if a task then loses the pause that it had.

        A plant has too many rules that rounding could break, so there it is INVALID in any case.
        """
        data, per_tick = self.data, int(self.data.tick * MILLION)
        by_name = {entry.task: (turn, entry) for turn, entry in enumerate(schedule.tasks)}
        entries = [by_name[name][1] for name in data.task_names]
        numbers = {None: NONE} | {name: number for number, name in enumerate(data.shop.machines)}
        machine = np.array([numbers[entry.machine] for entry in entries], np.int64)[data.modes["task"]]
        number = np.array([entry.mode or 0 for entry in entries], np.int64)[data.modes["task"]]
        is_told = (number == 0) | (data.tasks["is_begun"][data.modes["task"]] > 0)  # by its machine alone
        mode = np.flatnonzero((data.modes["machine"] == machine) & (is_told | (data.modes["number"] == number)))
        starts = [entry.start if entry.resume is None else entry.resume for entry in entries]
        times = [
            (millionths(start), millionths(entry.end), by_name[entry.task][0])
            for start, entry in zip(starts, entries, strict=True)
        ]
        start = np.array([count // per_tick for count, _, _ in times], np.int64)
        end = np.array([count // per_tick for _, count, _ in times], np.int64)
        turn = np.argsort(np.array(sorted(range(len(times)), key=times.__getitem__), np.int64))
        rounded = [task for task, (count, _, _) in enumerate(times) if count % per_tick]
        is_valid = all(self._end(mode[task], start[task]) == end[task] for task in rounded)
        if data.plant is None:
            return self.of(mode, start, end, turn, is_valid)
        is_valid = not rounded and not any(millionths(entry.setup_start or 0) % per_tick for entry in entries)
        return self.of(mode, start, end, turn, is_valid, crews_of(data, entries, mode))

    def offer(self, run: taktik.Run, timetable: ShopTimetable) -> None:
        if timetable.priorities != INVALID:
            run.offer_later(lambda: self.decode(timetable), timetable.priorities)

    def _end(self, number: int, start: int) -> int:
        mode = self.data.modes[number]
        return self.data.calendars[mode.calendar].after(int(start), int(mode.duration))

    def _measure(self, name: str, timetable: ShopTimetable) -> Fraction:
        data, machine = self.data, self.data.modes["machine"][timetable.mode]
        if name == "changes":
            moved = (machine != data.tasks["planned_machine"]) | (timetable.start != data.tasks["planned_start"])
            return Fraction(int((moved & (data.tasks["planned_start"] > -NEVER)).sum()))
        if name == "setup_time":
            tasks, before, firsts = self._loads(timetable)
            setups = data.setups(before, timetable.mode[tasks])
            return int(np.maximum.reduceat(setups, firsts).sum() if len(firsts) else 0) * data.tick
        if name == "cost":
            return self._cost(timetable)
        ends = data.job_ends(timetable.end)
        if name == "lead_time" and data.plant:
            starts = data.plant.job_starts.copy()
            np.minimum.at(starts, data.tasks["job"], timetable.start)
            return Fraction(int(data.weight_counts @ (ends - starts).astype(object)), MILLION) * data.tick
        return job_measure(data, name, ends)

    def _loads(self, timetable: ShopTimetable) -> tuple[Ints, Ints, Ints]:
        """The tasks that have a machine, load by load; the family before each; and where each load begins."""
        data, machine = self.data, self.data.modes["machine"][timetable.mode]
        tasks = timetable.order[np.argsort(machine[timetable.order], kind="stable")]
        tasks = tasks[machine[tasks] != NONE]
        is_first = np.diff(machine[tasks], prepend=NONE) != 0
        starts = np.where(data.tasks["is_begun"][tasks], NONE, timetable.start[tasks])
        opens = is_first | ~data.is_in_oven[timetable.mode[tasks]] | (np.diff(starts, prepend=NONE) != 0)
        if not len(firsts := np.flatnonzero(opens)):
            return tasks, tasks, firsts
        before = np.roll(data.tasks["family"][np.minimum.reduceat(tasks, firsts)], 1)
        before[is_first[firsts]] = data.machines["family"][machine[tasks[is_first]]]
        return tasks, before[np.cumsum(opens) - 1], firsts

    def _cost(self, timetable: ShopTimetable) -> Fraction:
        data, plant = self.data, self.data.plant
        assert plant is not None
        tasks, before, firsts = self._loads(timetable)
        fixed, work = Counter(plant.modes["cost"][timetable.mode].tolist()), Counter[float]()
        for first in firsts[data.tasks["is_begun"][tasks[firsts]] == 0].tolist():
            mode = data.modes[timetable.mode[tasks[first]]]
            table, family = data.machines[mode.machine].table, data.tasks[mode.task].family
            fixed[plant.setup_cost(table, before[first], family)] += 1
            work[float(plant.machines[mode.machine].rate)] += int(mode.duration)
        running = sum(exact(rate) * ticks for rate, ticks in work.items()) * data.tick
        return running + sum(exact(cost) * count for cost, count in fixed.items())


def job_measure(data: ShopData, name: str, ends: Ints, weights: NDArray[Any] | None = None) -> Fraction:
    """A measure that depends on the jobs' ends alone. `weights` stand in for `weight_counts`."""
    late = np.maximum(ends - data.jobs["due"], 0)
    if MEASURES[name].over_jobs == "peak":
        values = {"makespan": ends, "max_tardiness": late}[name]
        return int(values.max()) * data.tick if len(values) else Fraction(0)
    if name == "earliness":
        values = np.maximum(data.jobs["due"] - ends, 0) * (data.jobs["due"] < NEVER)
    else:
        values = {"tardiness": late, "late_jobs": np.sign(late), "flow_time": ends - data.jobs["release"]}[name]
    total = int((data.weight_counts if weights is None else weights) @ values.astype(object))
    return Fraction(total, MILLION) * unit_of(data, name)


def unit_of(data: ShopData, measure: str) -> Fraction:
    """What a tick or a count of the measure is worth."""
    return data.tick if MEASURES[measure].is_time else Fraction(1)


def step_of(data: ShopData, priority: int) -> Fraction:
    """On the grid, each value of the priority is a whole multiple of this."""
    job_weight = _common_factor(set(data.weights))
    units = {"cost": data.plant.cost_unit} if data.plant else {}
    steps = {
        factor * unit_of(data, name) * units.get(name, job_weight if MEASURES[name].over_jobs == "sum" else 1)
        for name, factor in data.priorities[priority].items()
    }
    return _common_factor(steps)


def _common_factor(values: set[Fraction]) -> Fraction:
    """1 if all are 0."""
    denominator = math.lcm(*(value.denominator for value in values))
    return Fraction(math.gcd(*(int(value * denominator) for value in values)), denominator) or Fraction(1)
