"""The one path by which every solver runs."""

import _thread
import json
import math
import pickle
import threading
import time

import pytest

import taktik
from support import ROOT, SMALL, hard_shop, in_line, solver, wait_for
from taktik_scheduling import Scheduling, Task


def solved(register, solve, instance=SMALL, **arguments):
    register(solver("probe", solve))
    return taktik.solve(instance, "probe", **arguments)


def test_best_offer_is_kept_with_its_history(register):
    def solve(instance, run):
        for delay in (5, 2, 9):
            run.offer(in_line(instance, delay))

    seen = []
    result = solved(
        register, solve, on_improvement=lambda step: seen.append((step.objective, threading.current_thread()))
    )
    assert (result.status, result.objective, result.found_by) == ("feasible", 9, "probe")
    assert result.gap == pytest.approx((9 - result.bound) / 9)
    assert [step.objective for step in result.history if step.objective] == [12, 9]
    assert seen == [(12, threading.current_thread()), (9, threading.current_thread())]


def test_bound_is_rounded_up_to_the_grid_but_not_by_noise(register):
    for name, claim in (("up", 5.3), ("noise", 6.0000000001)):
        register(
            solver(name, lambda instance, run, claim=claim: (run.offer(in_line(instance)), run.raise_bound(claim)))
        )
        assert taktik.solve(SMALL, name).bound == 6


def test_no_offer_is_unknown(register):
    result = solved(register, lambda instance, run: None)
    assert (result.status, result.solution, result.objective) == ("unknown", None, None)


def test_infeasibility_has_its_reason(register):
    result = solved(register, lambda instance, run: run.prove_infeasible("because"))
    assert (result.status, result.reason, result.bound) == ("infeasible", "because", None)


@pytest.mark.parametrize(
    ("misdeed", "rule"),
    [
        (lambda instance, run: 1 / 0, "raised ZeroDivisionError"),
        (lambda instance, run: exit(4), "raised SystemExit"),
        (lambda instance, run: run.offer({"tasks": []}), "'first' is missing from the schedule"),
        (lambda instance, run: run.offer(None), "invalid solution"),
        (lambda instance, run: run.offer_later(lambda: {"tasks": 3}, 6), "invalid solution"),
        (lambda instance, run: run.raise_bound(8), "false bound 8"),
        (lambda instance, run: run.raise_bound(math.nan), "not a finite number"),
        (lambda instance, run: run.prove_infeasible("no"), "falsely that the instance is infeasible"),
        (lambda instance, run: instance.tasks.pop(), "read-only"),
        (lambda instance, run: instance.tasks[1].after.clear(), "read-only"),
        (lambda instance, run: run.best.tasks.clear(), "read-only"),
    ],
)
def test_broken_rule_is_named_and_the_best_solution_survives(register, misdeed, rule):
    with pytest.raises(taktik.SolverError, match=rf"solver 'probe' from the package \S+ .*{rule}") as caught:
        solved(register, lambda instance, run: (run.offer(in_line(instance)), misdeed(instance, run)))
    result = caught.value.result
    assert (result.status, result.objective, taktik.check(SMALL, result)) == ("feasible", 7, 7)
    assert result.bound <= 5


def test_bound_is_found_false_by_a_later_solution(register):
    with pytest.raises(taktik.SolverError, match="false bound 100"):
        solved(register, lambda instance, run: (run.raise_bound(100), run.offer(in_line(instance))))


def test_solver_that_ignores_the_limit_is_abandoned_and_ended(register):
    threads = []

    def solve(instance, run):
        threads.append(threading.current_thread())
        run.offer(in_line(instance))
        while True:
            time.sleep(0.01)

    result = solved(register, solve, time_limit=0.1)
    assert (result.status, result.objective) == ("feasible", 7)
    assert "abandoned" in result.warnings[0]
    wait_for(lambda: not threads[0].is_alive())


@pytest.mark.parametrize("slow", ["declines", "lower_bound"])
def test_time_limit_covers_what_comes_before_the_solver(register, monkeypatch, slow):
    release = threading.Event()

    def hangs(*_):
        release.wait(60)

    register(solver("probe", lambda instance, run: None, **({"declines": hangs} if slow == "declines" else {})))
    monkeypatch.setattr(type(taktik.registry().problem("scheduling")), "lower_bound", hangs)
    result = taktik.solve(SMALL, "probe", time_limit=0.1)
    release.set()
    assert result.status == "unknown" and "while the instance was being prepared" in result.warnings[0]


def test_graph_that_is_slow_to_judge_keeps_the_limit():
    result = taktik.solve(ROOT / "tests" / "faults" / "slow-to-decline.json", "cuts", time_limit=0.01)
    assert result.status == "unknown" and "being prepared" in result.warnings[0]


def test_waiting_offers_are_coalesced_and_the_last_is_not_lost(register):
    built = []

    def solve(instance, run):
        for delay in range(5000, -1, -1):
            run.offer_later(lambda delay=delay: built.append(delay) or in_line(instance, delay), 7 + delay)

    assert solved(register, solve).objective == 7
    assert len(built) < 2500


def test_objective_of_a_waiting_offer_is_not_trusted(register):
    assert solved(register, lambda instance, run: run.offer_later(lambda: in_line(instance), 1)).objective == 7


def test_compile_is_not_charged(register):
    def solve(instance, run):
        with run.compiling():
            time.sleep(1.2)
        if not run.should_stop():
            run.offer(in_line(instance))

    assert solved(register, solve, time_limit=0.7).objective == 7


def test_ctrl_c_raises_with_the_best_so_far(register):
    def solve(instance, run):
        run.offer(in_line(instance))
        _thread.interrupt_main()
        wait_for(run.should_stop)

    with pytest.raises(KeyboardInterrupt) as caught:
        solved(register, solve, time_limit=100)
    assert caught.value.result.objective == 7


def test_start_is_never_made_worse_and_must_be_valid(register):
    best = taktik.solve(SMALL, "heft")
    result = solved(register, lambda instance, run: run.offer(in_line(instance)), start=best)
    assert (result.objective, result.found_by) == (5, "start")
    with pytest.raises(taktik.InputError, match="start is no valid solution"):
        taktik.solve(SMALL, "heft", start={"tasks": []})


def test_delegation(register):
    result = solved(register, lambda instance, run: run.offer(run.delegate(instance, "heft").solution))
    assert (result.objective, result.found_by) == (5, "probe")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"solver": "tabo"}, "did you mean 'tabu'"),
        ({"solver": "fleet.mip"}, "is for fleet"),
        ({"solver": "tabu", "options": {"iteration": 3}}, "unknown option 'iteration'; did you mean 'iterations'"),
        ({"time_limit": math.nan}, "time limit"),
        ({"time_limit": -1}, "time limit"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(taktik.InputError, match=message):
        taktik.solve(SMALL, **arguments)


@pytest.mark.parametrize("name", ["auto", "tabu"])
def test_seed_with_a_cap_repeats(name, capfd):
    def solution(seed):
        return taktik.solve(hard_shop(), name, 100, 1, seed, {"iterations": 30_000}).solution

    assert solution(1) == solution(1) != solution(2)
    assert capfd.readouterr() == ("", "")


def test_models_are_built_directly_and_stay_consistent():
    instance = Scheduling(machines=["A"], tasks=[Task(name="t", durations=2)])
    assert taktik.solve(instance).objective == 2
    assert taktik.solve(instance.model_copy(update={"tasks": [Task(name="t", durations=3)]})).objective == 3
    assert pickle.loads(pickle.dumps(instance)) == instance
    with pytest.raises(taktik.TaktikError, match="durations: must be a finite number"):
        Task(name="t", durations=-1)


def test_result_survives_json():
    result = taktik.solve(SMALL, "heft")
    stored = json.loads(result.model_dump_json())
    assert " ".join(stored).startswith("format problem solver found_by status objective bound gap seconds seed sol")
    assert taktik.read_result(stored) == result == pickle.loads(pickle.dumps(result))
    with pytest.raises(taktik.InputError, match="format 2"):
        taktik.read_result(stored | {"format": 2})
