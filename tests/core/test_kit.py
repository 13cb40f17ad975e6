"""The conformance kit can fail: one deliberately wrong solver for each check."""

import itertools
import re
import time

import pytest

import taktik
from support import solver
from taktik.testing import Conformance, ConformanceError
from taktik_scheduling.samples import brute_force
from taktik_scheduling.starter import Starter

CHECKS = [name for name in vars(Conformance) if name.startswith("test_")]
turns = itertools.count()


def honest(instance, run):
    Starter().solve(instance, None, run)


def delayed(instance, run, delay):
    class Later:
        def should_stop(self):
            return False

        def offer(self, solution):
            rows = [row | {"start": row["start"] + delay, "end": row["end"] + delay} for row in solution["tasks"]]
            run.offer({"tasks": rows})

    honest(instance, Later())


def bounds_by_its_own_objective(instance, run):
    honest(instance, run)
    run.raise_bound(run.best_objective)


def is_one_unit_off_on_large_numbers(instance, run):
    """It offers no solution that could contradict it."""
    if (optimum := brute_force(instance)) > 10**13:
        run.raise_bound(optimum + 1)
    else:
        honest(instance, run)


def takes_a_stop_for_a_proof(instance, run):
    run.offer(taktik.solve(instance, "heft").solution)
    if run.should_stop():
        run.raise_bound(run.best_objective)


def ignores_the_clock(instance, run):
    honest(instance, run)
    if len(instance.tasks) > 20:
        time.sleep(4)


def ignores_a_stop(instance, run):
    honest(instance, run)
    while len(instance.tasks) > 20 and run.seconds_left > 0:
        time.sleep(0.01)


def spoils_the_start(instance, run):
    if run.best is not None and run.best.tasks:
        last = max(run.best.tasks, key=lambda row: row.end)
        vars(last).update(start=last.start + 1000, end=last.end + 1000)
    honest(instance, run)


def edits_the_instance(instance, run):
    honest(instance, run)
    list.reverse(instance.tasks)


WRONG = {
    "test_solutions_are_valid": (solver("wrong", lambda instance, run: run.offer({"tasks": []})), "is missing"),
    "test_bounds_are_true": (solver("wrong", bounds_by_its_own_objective), "above the optimum"),
    "test_bounds_are_true_on_near_ties": (solver("wrong", is_one_unit_off_on_large_numbers), "above the optimum"),
    "test_bounds_are_true_when_stopped": (solver("wrong", takes_a_stop_for_a_proof), "stopped early, claimed the"),
    "test_guarantee_holds": (solver("wrong", lambda instance, run: delayed(instance, run, 500), ratio=2), "ratio 2"),
    "test_time_limit_is_obeyed": (solver("wrong", ignores_the_clock), "ignored the time limit"),
    "test_stop_request_is_obeyed": (solver("wrong", ignores_a_stop), "went on after"),
    "test_seed_repeats": (solver("wrong", lambda instance, run: delayed(instance, run, next(turns))), "two different"),
    "test_warm_start_is_not_made_worse": (solver("wrong", spoils_the_start), "warm start"),
    "test_instance_is_not_changed": (solver("wrong", edits_the_instance), "changed the instance"),
}


def kit(solver_class):
    return type("Kit", (Conformance,), {"solver": solver_class})()


@pytest.mark.parametrize("check", CHECKS)
def test_each_check_catches_its_wrong_solver_and_shows_the_instance(check):
    wrong, message = WRONG[check]
    with pytest.raises(ConformanceError, match=message) as caught:
        getattr(kit(wrong), check)()
    assert '"problem": "scheduling"' in str(caught.value)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (solver("wrong", honest, declines=lambda self, instance: "never"), "declined all"),
        (solver("wrong", lambda instance, run: None), "found no solution"),
    ],
)
def test_doing_nothing_fails(wrong, message):
    with pytest.raises(ConformanceError, match=message):
        kit(wrong).test_solutions_are_valid()


def test_false_claim_of_exactness_fails():
    with pytest.raises(ConformanceError, match="to be exact"):
        kit(solver("wrong", honest, exact=True)).test_guarantee_holds()


def test_solver_may_be_named():
    assert kit("scheduling.heft")._solver() is taktik.registry().solver("heft")


@pytest.mark.parametrize("problem", taktik.registry().problems(), ids=lambda problem: problem.name)
def test_near_ties_span_the_sizes_and_have_decimals(problem):
    texts = [instance.model_dump_json() for seed in range(3) for instance in problem.near_ties(seed)]
    digits = {max(map(len, re.findall(r"(?<![.\d])\d+", text))) for text in texts}
    assert digits & {3, 4} and max(digits) >= 15
    assert problem.name == "fleet" or any(re.search(r"\d\.\d{6}\b", text) for text in texts)
