"""Bad input, the check and infeasibility."""

import pytest

import taktik
from taktik_mapping import Mapping


def line(**changes):
    fields = {
        "problem": "mapping",
        "machines": ["A", "B"],
        "times": {"glue": {"A": 10, "B": 30}, "press": {"B": 4}},
        "tasks": [
            {"name": "first", "type": "glue", "next": "last", "failure": {"A": 0.5}},
            {"name": "last", "type": "press", "failure": 0.2},
        ],
    }
    return fields | changes


def plan(*rows):
    return {"placements": [{"task": task, "machine": machine, "share": share} for task, machine, share in rows]}


def chain(length, failure):
    return [
        {"name": f"T{at}", "type": "glue", "failure": failure, "next": f"T{at + 1}" if at + 1 < length else None}
        for at in range(length)
    ]


def test_losses_multiply_upstream():
    # `last` starts 1 / 0.8 = 1.25 products, and `first` twice that, for 10 each.
    assert taktik.check(line(), plan(("first", "A", 1), ("last", "B", 1))) == pytest.approx(25)


def test_shares_divide_the_input():
    # `first` keeps 0.75 and starts 5/3; B carries 5/6 * 30 + 1.25 * 4.
    shared = plan(("first", "A", 0.5), ("first", "B", 0.5), ("last", "B", 1))
    assert taktik.check(line(rule="general", split=True), shared) == pytest.approx(30)


@pytest.mark.parametrize(
    ("changes", "rows", "message"),
    [
        ({}, [("first", "A", 1)], "'last' is on no machine"),
        ({}, [("first", "B", 1), ("last", "B", 1)], "types 'glue' and 'press'"),
        ({"rule": "one-to-one"}, [("first", "B", 1), ("last", "B", 1)], "tasks 'first' and 'last'"),
        ({}, [("first", "B", 1), ("last", "A", 1)], "'A' cannot take the task 'last'"),
        ({}, [("first", "A", 0.5), ("first", "B", 0.5), ("last", "B", 1)], "`split` is not set"),
        ({"split": True}, [("first", "A", 0.5), ("last", "B", 1)], "sum to 0.5"),
        ({"split": True}, [("first", "A", -1), ("first", "B", 2), ("last", "B", 1)], "share -1"),
        ({}, [("first", "A", 1), ("first", "A", 1), ("last", "B", 1)], "twice"),
        ({}, [("first", "C", 1)], "unknown machine 'C'"),
        ({}, [("middle", "A", 1)], "no task 'middle'"),
    ],
)
def test_check_names_the_broken_rule(changes, rows, message):
    with pytest.raises(taktik.InvalidSolutionError, match=message):
        taktik.check(line(**changes), plan(*rows))


@pytest.mark.parametrize(
    ("tasks", "message"),
    [
        ([{"name": "T", "type": "glue", "next": "T"}], "cycle: 'T' -> 'T'"),
        ([*chain(3, 0)[:2], {"name": "T2", "type": "glue", "next": "T1"}], "cycle: 'T1' -> 'T2' -> 'T1'"),
        (chain(1, 2), r"did you mean 2%\? Then write 0.02"),
        (chain(1, {"B": 1}), "failure > B: a failure rate must be at least 0 and below 1"),
        (chain(1, -0.1), "at least 0"),
        (chain(1, {"C": 0.1}), "unknown machine 'C'"),
        ([{"name": "T", "type": "glu"}], "unknown type 'glu'; did you mean 'glue'"),
        ([{"name": "T", "type": "glue", "next": "U"}], "unknown task 'U'"),
        (chain(1, 0) * 2, "used twice"),
        (chain(400, 0.9), "overflows"),
    ],
)
def test_bad_input_is_explained(tasks, message):
    with pytest.raises(taktik.InputError, match=message):
        Mapping.parse(line(tasks=tasks))


@pytest.mark.parametrize("solver", ["random", "fastest", "reliable", "rank", "heterogeneity", "search"])
def test_a_line_that_overflows_only_on_bad_machines_is_solved(solver):
    lossy = line(times={"glue": {"A": 0, "B": 1}}, tasks=chain(400, {"A": 0.999}))
    options = {"iterations": 20_000} if solver == "search" else {}
    assert taktik.solve(lossy, solver, workers=1, options=options).solution is not None


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"times": {"glue": {"B": 1}, "press": {"B": 1}}}, "2 types 'glue', 'press' compete for 1 machine: 'B'"),
        ({"rule": "one-to-one", "tasks": chain(3, 0)}, "3 tasks 'T0', 'T1', 'T2' compete for 2 machines"),
        ({"rule": "general", "times": {"glue": 1, "press": {}}}, "no machine can take the type 'press'"),
        ({"machines": [], "times": {"glue": 1}, "tasks": chain(2, 0)}, "no machine can take the type 'glue'"),
    ],
)
def test_too_few_machines_is_infeasible(changes, reason):
    result = taktik.solve(line(**changes))
    assert result.status == "infeasible"
    assert reason in result.reason
