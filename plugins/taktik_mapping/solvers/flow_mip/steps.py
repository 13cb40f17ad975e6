"""The order in which the programs run, and what takes their place on lines that are too large."""

import numpy as np

import taktik
from taktik_engines.arrays import Flags, Floats
from taktik_mapping.bounds import price_ascent
from taktik_mapping.data import data_of
from taktik_mapping.dedication import new_dedication
from taktik_mapping.instance import Mapping
from taktik_mapping.matching import match_least_work
from taktik_mapping.scaling import Scaled, scaled
from taktik_mapping.solvers.flow_mip.counting import raise_by_counting
from taktik_mapping.solvers.flow_mip.locating import raise_by_locating
from taktik_mapping.solvers.flow_mip.shared import SharedProgram
from taktik_mapping.solvers.flow_mip.whole import WholeProgram

# In usable pairs of a task and a machine.
_SMALL = 300
_LARGEST_LINEAR = 30_000
_MOST_TASKS_A_MACHINE_TO_COUNT = 5
_LARGEST_BRANCHED = 100_000
_LARGEST_LOCATED = 4_000_000
_ASCENT_ROUNDS = 300
# After these rounds, an ascent that is below this share of the known bound will not catch up.
_TRIAL_ROUNDS, _HOPELESS = 30, 0.8


def solve_whole(instance: Mapping, run: taktik.Run, most_pairs: int) -> None:
    data = data_of(instance)
    if instance.rule == "one-to-one":
        match_least_work(instance, run)
    if not run.should_stop() and (pairs := (units := _units(instance, run)).usable.sum()) > _SMALL:
        is_sparse = data.tasks <= _MOST_TASKS_A_MACHINE_TO_COUNT * data.machines
        if instance.rule == "specialized" and is_sparse and data.time.size <= _LARGEST_LINEAR:
            raise_by_counting(data, run, run.seconds_left / 3)
        if instance.rule == "specialized" and units.usable.size <= _LARGEST_LOCATED:
            raise_by_locating(data, units.usable, run, run.seconds_left / 3)
        if pairs > _LARGEST_LINEAR or _relax(SharedProgram(instance, units, run), run) is None:
            _ascend(instance, units.usable, run)
        _branch(instance, run, run.seconds_left / (3 if is_sparse else 1.2))
    ceiling = np.inf
    # The margin is a share of the ceiling, so a proof may need a second, lower one.
    while not run.should_stop() and (units := _units(instance, run)).ceiling < ceiling:
        ceiling = units.ceiling
        if units.usable.sum() <= most_pairs:
            WholeProgram(instance, units, run).solve()


def solve_split(instance: Mapping, run: taktik.Run, most_pairs: int) -> None:
    data = data_of(instance)
    pairs = data.able.sum()
    if data.exclusive:
        _share_within(instance, run, _dedicated_like(instance, data.encode_shares(run.best)))
    if pairs > _LARGEST_LINEAR:
        if not data.exclusive:
            _share_within(instance, run, data.able)
        _ascend(instance, data.able, run)
    ceiling = np.inf
    while pairs <= most_pairs and not run.should_stop() and (units := _units(instance, run)).ceiling < ceiling:
        ceiling, program = units.ceiling, SharedProgram(instance, units, run)
        if (loads := _relax(program, run)) is not None and data.exclusive:
            _share_within(instance, run, _dedicated_like(instance, loads))
        if pairs > _SMALL:
            _branch(instance, run, run.seconds_left / 3)
        program.solve()


def _units(instance: Mapping, run: taktik.Run) -> Scaled:
    return scaled(instance, max(float(run.best_objective or 0), float(np.finfo(float).tiny)))


def _relax(program: SharedProgram, run: taktik.Run) -> Floats | None:
    relaxation = program.solve_relaxed(run.seconds_left * 0.7)
    if relaxation is None:
        return None
    run.raise_bound(relaxation.bound)
    return relaxation.loads


def _branch(instance: Mapping, run: taktik.Run, seconds: float) -> None:
    def solve_within(allowed: Flags) -> float:
        relaxation = SharedProgram(instance, units, run, allowed).solve_relaxed()
        return relaxation.bound if relaxation else 0

    if instance.rule == "specialized" and not run.should_stop():
        units = _units(instance, run)
        if units.usable.size <= _LARGEST_BRANCHED:
            from taktik_mapping.solvers.flow_mip.branching import raise_by_branching

            raise_by_branching(data_of(instance), units.usable, run, seconds, solve_within)


def _ascend(instance: Mapping, usable: Flags, run: taktik.Run) -> None:
    leave, ceiling, best = run.seconds_left / 2, float(run.best_objective or 0), 0.0
    for done, bound in zip(range(_ASCENT_ROUNDS), price_ascent(data_of(instance), usable), strict=False):
        run.raise_bound(best := max(best, min(bound, ceiling)))
        is_hopeless = done >= _TRIAL_ROUNDS and best < _HOPELESS * float(run.bound or 0)
        if is_hopeless or run.should_stop() or run.seconds_left < leave:
            return


def _dedicated_like(instance: Mapping, weights: Floats) -> Flags:
    """The pairs that are left once each machine serves the group with the most weight on it, or else the quickest."""
    data, dedication = data_of(instance), new_dedication(instance)
    by_group = np.zeros((data.groups, data.machines))
    np.add.at(by_group, data.group, weights)
    work = np.zeros(by_group.shape)
    np.add.at(work, data.group, data.least_work)
    with np.errstate(divide="ignore", invalid="ignore"):
        slowdown = np.nan_to_num(work / work.min(axis=1, keepdims=True), nan=1)
    for machine in np.argsort(-by_group.max(axis=0), kind="stable").tolist():
        for group in np.lexsort((slowdown[:, machine], -by_group[:, machine])).tolist():
            if dedication.take(group, machine):
                break
    return np.asarray(data.group[:, None] == np.array(dedication.owner))


def _share_within(instance: Mapping, run: taktik.Run, allowed: Flags) -> None:
    """The best shares on these pairs. If they are too many, each task keeps its machines and a few quick ones."""
    data = data_of(instance)
    if run.should_stop():
        return
    if allowed.sum() > _LARGEST_LINEAR:
        noise = np.random.default_rng(run.seed).exponential(size=allowed.shape)
        work = np.where(allowed, data.least_work * noise, np.inf)
        few = min(data.machines, max(2, _LARGEST_LINEAR // (4 * data.tasks))) - 1
        allowed = allowed & ((work <= np.partition(work, few, axis=1)[:, [few]]) | (data.encode_shares(run.best) > 0))
    SharedProgram(instance, _units(instance, run), run, allowed).solve_relaxed()
