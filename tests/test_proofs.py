"""Inputs on which an engine's word is not to be trusted, and a slice of the campaign against brute force."""

import importlib
import sys
import warnings
from pathlib import Path

import pytest

import taktik

FAULTS = Path(__file__).parent / "faults"
sys.path.append(str(Path(__file__).parent / "benchmarks"))
campaign = importlib.import_module("campaign")


@pytest.mark.parametrize(
    ("file", "solver", "optimum"),
    [
        ("six-decimals", "auto", 6147.725356),
        ("six-decimals", "cp-sat", 6147.725356),
        ("six-decimals-cp-sat", "cp-sat", 9086.805795),
        ("six-decimals-cp-sat", "mip", 9086.805795),
        ("float-bound", "cp-sat", 69064640858142),
        ("stopped-mip-balancing", "mip", 5040368),
        ("stopped-mip-fleet", "mip", 4230048),
        ("five-digit-sizes", "mip", 993778),
        ("large-outputs", "auto", 21),
        ("large-outputs", "mip", 21),
        ("large-outputs-arc-flow", "arc-flow", 8),
        ("zero-bound", "mip", 30),
        ("zero-bound", "auto", 30),
        ("lossy-chain", "flow-mip", pytest.approx(3981886054495.2944, rel=1e-9)),
    ],
)
def test_optimum_is_found_and_proved(file, solver, optimum):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", RuntimeWarning)
        result = taktik.solve(FAULTS / f"{file}.json", solver, time_limit=60, workers=1)
    assert (result.status, result.objective, result.warnings) == ("optimal", optimum, [])
    assert [warning for warning in warned if warning.category is RuntimeWarning] == []


def test_cp_sat_refutes_only_what_is_impossible():
    """This is its part in `auto` on a first run, when no search is compiled yet to contradict it."""
    start = taktik.solve(FAULTS / "six-decimals.json", "heft")
    result = taktik.solve(FAULTS / "six-decimals.json", "cp-sat", 60, 1, options={"prove": True}, start=start)
    assert (result.status, result.objective) == ("optimal", 6147.725356)


@pytest.mark.parametrize(("file", "optimum"), [("stopped-mip-balancing", 5040368), ("stopped-mip-fleet", 4230048)])
def test_stopped_mip_claims_no_more_than_the_optimum(file, optimum):
    for seed, seconds in enumerate([0.01, 0.02, 0.05, 0.1, 0.3]):
        assert taktik.solve(FAULTS / f"{file}.json", "mip", seconds, 1, seed).bound <= optimum


@pytest.mark.slow
def test_slice_of_the_campaign():
    trials = [trial for case in campaign.draw(13, first_seed=1) for trial in campaign.trials(case)]
    assert [trial for trial in trials if trial[-1]] == []
    assert {manner for _, manner, _, _ in trials} == set(campaign.MANNERS)
    assert sum(status == "optimal" for _, _, status, _ in trials) > len(trials) / 4


def test_campaign_sees_a_bound_that_no_solution_contradicts():
    (case,) = [case for case in campaign.draw(1) if case["instance"]["problem"] == "balancing"]
    faults = [fault for *_, fault in campaign.trials(case | {"optimum": "1"})]
    assert any(fault and fault.startswith("false") for fault in faults)
