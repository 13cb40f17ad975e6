"""One thread of the search over the lines' sequences."""

from collections.abc import Callable
from functools import partial

import numpy as np

import taktik
from taktik_engines.arrays import ranges_of
from taktik_scheduling.data import NONE, ShopTimetable
from taktik_scheduling.data.calendar import reached_at
from taktik_scheduling.engine.costs import measure_weights
from taktik_scheduling.model import Shop
from taktik_scheduling.solvers.shared.specialists.annealing import Annealer
from taktik_scheduling.solvers.shared.specialists.teams import ShopTeam, specialise
from taktik_scheduling.solvers.shared.specialists.working_time import WorkingTime
from taktik_scheduling.solvers.shared.structure import first_measures, is_summed
from taktik_scheduling.solvers.special.sequencing.kernel import anneal
from taktik_scheduling.solvers.special.sequencing.lines import Lines, lines_of
from taktik_scheduling.solvers.special.sequencing.state import (
    Item,
    Line,
    LineClock,
    LineShop,
    LineState,
    Prefix,
    Window,
)

_MOVES_PER_ITERATION = 256
# The share of the worse moves that are accepted, at the beginning and the end of a cooling, times the number of items;
# and its most moves for each pair of items. A sum over the jobs is rough, and needs many tries. The peak of one line or
# of several, such as the makespan, is smoother.
_COOLINGS = {"sum": (1.5, 0.1, 100), "polish": (0.13, 0.02, 100), "peak": (2.0, 0.1, 300), "peaks": (0.8, 0.04, 300)}
# Where few jobs are late, a sum freezes only very late. So by the end this share of its coolings polish the best plan.
_MOST_POLISHING = 0.6
_SPREAD = 0.1
# Where setups are short, most accepted moves are slight ones within a line, and the items would freeze on their lines.
# So several lines begin hotter, by the ratio of the mean duration to the mean setup, up to this factor.
_MOST_HEATING = 6
# With a larger share of items that wait for their release, a line idles too often for `least_rise`.
_MOST_WAITING = 0.1
_GUIDANCE_WITH_WINDOWS = 0.9


def search(shop: Shop, run: taktik.Run, iterations: int | None) -> None:
    specialise(shop, run, iterations, _prepare)


def _prepare(team: ShopTeam) -> Callable[[int], "Sequencer"]:
    lines = lines_of(team.view)
    return partial(Sequencer, team, lines, _line_shop(team.view, lines))


def _line_shop(view: WorkingTime, lines: Lines) -> LineShop:
    data, (count, kinds, items) = view.data, lines.setups.shape
    item, eligible = np.nonzero(lines.durations.T != NONE)
    eligible = eligible[np.lexsort((lines.durations[eligible, item], item))]
    first, stop = ranges_of(item, items)
    jobs, measures = data.jobs[data.tasks["job"][lines.tasks[:, -1]]], first_measures(data)
    is_additive, has_windows = measures <= {"makespan", "setup_time"}, lines.releases.any() or len(view.limited) > 0
    waiting = float(lines.releases.any(axis=0).mean())
    horizon = max(1, view.at(view.horizon))
    open_time = np.mean([data.calendars[number].worked(horizon) for number in lines.calendars])
    return LineShop(
        lines=count,
        kinds=kinds,
        is_additive=is_additive,
        is_convex=waiting <= _MOST_WAITING and not is_additive and measures <= {"tardiness", "flow_time", "setup_time"},
        has_windows=bool(has_windows),
        has_closed_time=view.has_closed_time,
        stretch=horizon / max(1.0, float(open_time)),
        guidance=is_additive * (1 - waiting) * (_GUIDANCE_WITH_WINDOWS if has_windows else 1),
        spread=_SPREAD if count > 1 else 1.0,
        weights=measure_weights(data),
        items=Item.of_columns(jobs, kind=lines.kinds, first_line=first, stop_line=stop),
        eligible=eligible,
        durations=lines.durations.ravel(),
        setups=lines.setups.ravel(),
        windows=Window.of_columns(release=lines.releases.ravel(), latest_end=lines.latest_ends.ravel()),
        clocks=LineClock.of_columns(calendar=lines.calendars, origin=lines.origins),
        open_time=view.open_time,
    )


def _acceptances(kind: str, lines: Lines) -> tuple[float, float]:
    (hot, cold, _), items = _COOLINGS[kind], lines.durations.shape[1]
    if kind == "peaks":
        ratio = lines.durations[lines.durations != NONE].mean() / max(1, lines.setups.mean())
        heating = float(np.clip(ratio, 1, _MOST_HEATING))
        hot, cold = hot * heating, cold * heating**0.5
    return min(0.5, hot / items), cold / items


class Sequencer(Annealer):
    iterations_per_round = 64

    def __init__(self, team: ShopTeam, lines: Lines, shop: LineShop, index: int) -> None:
        (count, items), start, firsts = lines.durations.shape, team.start, lines.tasks[:, 0]
        self._kind = kind = "sum" if is_summed(team.data) else "peak" if count == 1 else "peaks"
        rounds = _COOLINGS[kind][2] * items**2 / (_MOVES_PER_ITERATION * self.iterations_per_round)
        super().__init__(team, index, _acceptances(kind, lines), rounds, heat=0.05 * float(team.data.tick))
        self._lines, self._shop = lines, shop
        line_of = np.argmax(lines.modes[:, :, 0] == start.mode[firsts], axis=0)
        order = np.argsort(np.argsort(start.order)[firsts])
        sequences, records = np.zeros((count + 2, items), np.int64), Line.zeros(count + 2)
        for line in range(count):
            sequence = order[line_of[order] == line]
            sequences[line, : len(sequence)] = sequence
            records[line].length = len(sequence)
        self._state = LineState(
            sequences=sequences.ravel(),
            lines=records,
            line_of=line_of,
            prefixes=Prefix.zeros(count * (items + 1)),
            best_sequences=np.zeros(count * items, np.int64),
            best_lengths=np.zeros(count, np.int64),
            target=np.zeros(1),
            thermostat=self.thermostat,
            random=self.random,
        )

    def next_cooling(self, progress: float) -> tuple[float, float]:
        state, (count, items) = self._state, self._lines.durations.shape
        if self._kind != "sum" or not self.improvements() or self.rng.random() >= _MOST_POLISHING * progress:
            return _acceptances(self._kind, self._lines)
        state.sequences[: count * items] = state.best_sequences
        for line, length in enumerate(state.best_lengths.tolist()):
            state.lines[line].length = length
            state.line_of[state.sequences[line * items :][:length]] = line
        return _acceptances("polish", self._lines)

    def work(self, iterations: int) -> None:
        anneal(self._shop, self._state, iterations * _MOVES_PER_ITERATION)

    def timetable(self) -> ShopTimetable:
        lines = self._lines
        mode, end, turn = np.zeros((3, len(self.team.data.tasks)), np.int64)
        rows = self._state.best_sequences.reshape(lines.durations.shape)
        for line, length in enumerate(self._state.best_lengths.tolist()):
            items = rows[line, :length]
            tasks, durations = lines.tasks[items], lines.durations[line, items]
            ends = np.cumsum(lines.setups[line, np.append(-1, lines.kinds[items])[:-1], items] + durations)
            ends += np.maximum.accumulate(np.maximum(lines.releases[line, items] + durations - ends, 0))
            ends = reached_at(self.team.view.intervals(lines.calendars[line]), lines.origins[line] + ends)
            mode[tasks] = lines.modes[line, items]
            end[tasks] = ends[:, None] - lines.offsets[items]
            turn[tasks] = np.arange(length)[:, None]
        return self.by_ends(mode, end, turn)
