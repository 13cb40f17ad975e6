"""`auto` on a problem of the tests' own, so that only the solvers of each test take part."""

import threading
import time

import pytest

import taktik
from support import solver, wait_for


class Guess(taktik.Instance):
    pass


class Answer(taktik.Solution):
    value: int


class Guessing(taktik.Problem):
    """Any number from 10 up is a solution."""

    name = "guess"
    instance_model = Guess
    solution_model = Answer

    def check(self, instance, solution):
        if solution.value < 10:
            raise taktik.InvalidSolutionError("too low")
        return solution.value

    @staticmethod
    @taktik.hookimpl
    def taktik_problems():
        return [Guessing]


@pytest.fixture
def auto(register):
    taktik.registry().register(Guessing)

    def solve(*solvers, workers=2, time_limit=60):
        register(*solvers)
        return taktik.solve({"problem": "guess"}, workers=workers, time_limit=time_limit)

    yield solve
    taktik.registry().unregister(Guessing)


def member(name, method, solve, **attributes):
    return solver(name, lambda instance, run: solve(run), method, "guess", **attributes)


def offering(name, value, **attributes):
    return member(name, "heuristic", lambda run: run.offer({"value": value}), **attributes)


def prove(run):
    run.offer({"value": 10})
    run.raise_bound(10)


def test_search_and_proof_share_the_solution_and_the_bound(auto):
    def search(run):
        assert run.best.value == 50
        wait_for(lambda: run.should_stop() or run.bound == 9)
        run.offer({"value": 10})
        wait_for(run.should_stop)

    def proof(run):
        run.raise_bound(9)
        wait_for(lambda: run.best_objective == 10)
        run.raise_bound(10)

    result = auto(offering("quick", 50), member("search", "search", search), member("proof", "mip", proof))
    assert (result.status, result.solver, result.found_by, result.warnings) == ("optimal", "auto", "search", [])


def test_decliners_and_those_that_opt_out_never_start(auto):
    declines = offering("declines", 10, declines=lambda self, instance: "not for me")
    assert auto(offering("quick", 50), declines, offering("out", 11, auto=False)).objective == 50


@pytest.mark.parametrize(
    "misdeed", [lambda run: 1 / 0, lambda run: run.offer({"value": 1}), lambda run: run.raise_bound(99)]
)
def test_failure_is_a_warning(auto, misdeed):
    result = auto(offering("a-quick", 50), member("bad", "heuristic", misdeed), member("proof", "cp", prove))
    assert (result.status, result.objective) == ("optimal", 10)
    assert len(result.warnings) == 1 and "'bad'" in result.warnings[0]


def test_failure_of_all_is_an_error(auto):
    with pytest.raises(taktik.SolverError, match="'bad'"):
        auto(member("bad", "heuristic", lambda run: 1 / 0))


def test_no_member_is_a_refusal(auto):
    with pytest.raises(taktik.DeclinedError, match="no installed solver"):
        auto()


def test_hanging_opener_does_not_hold_up_the_rest(auto):
    release = threading.Event()
    hangs = member("a-hangs", "heuristic", lambda run: release.wait(30))
    assert auto(hangs, member("proof", "mip", prove), time_limit=2).status == "optimal"
    release.set()


def test_parallel_search_takes_over_the_workers_of_a_proof_that_gives_up(auto):
    shared = threading.Event()

    def search(run):
        wait_for(lambda: run.should_stop() or run.workers == 2)
        shared.set()
        wait_for(lambda: run.workers == 4)
        prove(run)

    members = (
        member("search", "search", search, parallel=True),
        member("proof", "cp", lambda run: shared.wait(30), parallel=True),
    )
    assert auto(*members, workers=4).status == "optimal"


def test_plain_search_gets_a_copy_and_a_seed_for_each_worker(auto):
    seeds = set()

    def search(run):
        seeds.add(run.seed)
        wait_for(lambda: len(seeds) == 3)
        prove(run)

    assert auto(member("search", "search", search), workers=3).status == "optimal"


def test_one_worker_is_lent_not_shared(auto):
    turns = []

    def search(run):
        while not run.should_stop():
            turns.append("search")
            time.sleep(0.001)
            if "proof ends" in turns:
                prove(run)

    def proof(run):
        time.sleep(0.3)
        turns.append("proof begins")
        time.sleep(0.1)
        turns.append("proof ends")

    assert auto(member("search", "search", search), member("proof", "mip", proof), workers=1).status == "optimal"
    assert turns[turns.index("proof begins") + 1] == "proof ends"


def test_a_search_that_wants_to_compile_once_the_time_is_up_does_not_hold_the_solve(auto):
    def search(run):
        run.offer({"value": 11})
        wait_for(run.should_stop)
        time.sleep(0.05)
        with run.compiling():
            pytest.fail("the exact methods have not had their turn")

    late_proof = member("proof", "mip", prove, role=lambda self, instance: taktik.Role("proof", head_start=2.0))
    assert auto(member("search", "search", search), late_proof, time_limit=0.1).objective == 11


def test_no_compile_where_the_proof_comes_at_once(auto):
    compiled = []

    def search(run):
        with run.compiling():
            compiled.append(True)

    assert auto(member("search", "search", search), member("proof", "mip", prove)).status == "optimal"
    assert not compiled
