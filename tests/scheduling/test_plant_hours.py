"""Overtime, rosters, working time and begun work, on shops worked out by hand."""

import pytest

import taktik
from support import generated, write_json
from taktik_scheduling import place

# Moment 0 is a Friday at 06:00. The shop is open from 0 to 8, and next on Monday from 72 to 80.
WEEK = {"days": ["mon", "tue", "wed", "thu", "fri"], "from": "06:00", "to": "14:00"}
SHOP = {
    "problem": "scheduling",
    "start": "2027-01-08T06:00",
    "time_unit": "hours",
    "machines": ["A", "B"],
    "resources": [{"name": "crew", "capacity": 2}],
    "shifts": [WEEK],
}
SATURDAY = {"from": "2027-01-09T06:00", "to": "2027-01-09T10:00"}
LONG = [{"name": "x", "durations": {"A": 10}}]
PAIR = [{"name": name, "durations": {name: 2}, "needs": {"crew": 1}} for name in "AB"]
OUTSIDE = {"name": "x", "modes": [{"duration": 10}]}


def begun(start=0, **fields):
    return {"name": "x", "durations": {"A": 5}, "actual": {"machine": "A", "start": start, **fields}}


def linked(**link):
    return [
        {"name": "x", "durations": {"A": 7}},
        {"name": "y", "durations": {"B": 1}, "links": [{"task": "x", **link}]},
    ]


@pytest.mark.parametrize("solver", ["dispatch", "cp-sat"])
@pytest.mark.parametrize(
    ("fields", "end"),
    [
        ({"tasks": LONG}, 74),
        ({"tasks": LONG, "overtime": [SATURDAY]}, 26),
        ({"tasks": LONG, "overtime": [SATURDAY | {"for": ["B"]}]}, 74),
        ({"tasks": LONG, "overtime": [SATURDAY], "breaks": [{"from": 24, "to": 27}]}, 73),
        ({"tasks": LONG, "overtime": [{"from": "2027-01-09", "to": "2027-01-09"}]}, 20),
        ({"tasks": LONG, "shifts": [WEEK, {"dates": ["2027-01-09"], "from": "22:00", "to": "06:00"}]}, 42),
        ({"tasks": PAIR, "breaks": [{"for": ["crew"], "from": 0, "to": 8, "amount": 1}]}, 4),
        ({"tasks": PAIR, "breaks": [{"for": ["crew"], "from": 0, "to": 3, "amount": 1}] * 3}, 5),
        ({"tasks": PAIR, "now": 8, "overtime": [SATURDAY | {"capacity": 1}]}, 28),
        ({"tasks": PAIR, "overtime": [{"from": 0, "to": 8, "capacity": 1}]}, 2),
        ({"tasks": [OUTSIDE]}, 10),
        ({"tasks": [OUTSIDE | {"on_shift": True}], "breaks": [{"for": ["A"], "from": 0, "to": 9}]}, 74),
        ({"tasks": linked(min=3)}, 73),
        ({"tasks": linked(min=3, on_shift=True)}, 75),
        ({"tasks": [begun()], "now": 2}, 5),
        ({"tasks": [begun(start=-17)], "now": 2}, 4),
        ({"tasks": [begun(remaining=1) | {"setup": 3, "release": 50}], "now": 2}, 3),
        ({"tasks": [begun() | {"pausable": False}], "now": 2, "breaks": [{"for": ["A"], "from": 1, "to": 6}]}, 74),
        ({"tasks": [begun()], "now": 7}, 7),
    ],
)
def test_when_the_work_ends(fields, end, solver):
    result = taktik.solve(SHOP | fields, solver, workers=1)
    assert result.objective == end and result.bound <= end


def test_the_generator_draws_a_factory_that_is_under_way():
    shop = generated(kind="factory", tasks=60, machines=5, under_way=True)
    assert {"dated_hours", "working_time", "begun"} <= set(taktik.registry().problem("scheduling").features(shop))
    assert any(row.resume is not None for row in taktik.solve(shop, "dispatch").solution.tasks)


def test_past_its_last_date_a_roster_is_closed():
    roster = {"for": ["A"], "dates": ["2027-01-08"], "from": "06:00", "to": "14:00"}
    result = taktik.solve(SHOP | {"tasks": LONG, "shifts": [roster]}, "dispatch")
    assert result.status == "infeasible" and "'x'" in result.reason


def test_a_roster_that_is_too_short_for_all_is_infeasible():
    roster = {"for": ["A"], "dates": ["2027-01-08"], "from": "06:00", "to": "14:00"}
    tasks = [{"name": name, "job": name, "durations": {"A": 5}, "needs": {"crew": 1}} for name in "xy"]
    shop = taktik.read(SHOP | {"tasks": tasks, "shifts": [WEEK, roster]})
    result = taktik.solve(shop, "dispatch")
    assert result.status == "infeasible" and "rosters" in result.reason and place(shop, "xy") is None
    plan = {"tasks": [{"task": "x", "machine": "A", "start": 0, "end": 5}]}
    assert "No plan is possible: the rosters" in taktik.promise(shop, "y", plan, 0)["summary"][0]


def test_a_maximum_lag_on_shift_does_not_run_over_the_weekend():
    shop = SHOP | {"breaks": [{"for": ["B"], "from": 0, "to": 8}]}
    rows = [{"task": "x", "machine": "A", "start": 0, "end": 7}, {"task": "y", "machine": "B", "start": 72, "end": 73}]
    assert taktik.check(shop | {"tasks": linked(max=1, on_shift=True)}, {"tasks": rows}) == 73
    with pytest.raises(taktik.InvalidSolutionError, match="at most 1"):
        taktik.check(shop | {"tasks": linked(max=1)}, {"tasks": rows})


@pytest.mark.parametrize(
    ("rest", "other", "message"),
    [
        ({"resume": None}, {}, "'resume'"),
        ({"resume": 1, "end": 4}, {}, "it is 2027-01-08 08:00 now"),
        ({"end": 4}, {}, "'x'"),
        ({"start": 1}, {}, "'actual'"),
        ({"resume": 3, "end": 6}, {"start": 2, "end": 3}, "'y'"),
        ({}, {"resume": 6}, "has not begun in this shop"),
    ],
)
def test_a_wrong_rest_is_named(rest, other, message):
    shop = SHOP | {"now": 2, "tasks": [begun(), {"name": "y", "durations": {"A": 1}}]}
    x, y = {"task": "x", "machine": "A", "start": 0, "resume": 2, "end": 5}, {"task": "y", "machine": "A", "start": 5}
    assert taktik.check(shop, {"tasks": [x, y | {"end": 6}]}) == 6
    with pytest.raises(taktik.InvalidSolutionError, match=message):
        taktik.check(shop, {"tasks": [x | rest, y | {"end": 6} | other]})


def test_the_summary_names_a_pause_of_work_that_must_not_pause(cli):
    shop = SHOP | {"tasks": [begun() | {"pausable": False}], "now": 2, "breaks": [{"from": 1, "to": 3}]}
    out = cli("solve", write_json("shop.json", shop), "--solver", "dispatch").out
    assert "'x' must not pause, but it has begun, and pauses from 2027-01-08 07:00 to 2027-01-08 09:00" in out


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"overtime": [{"from": 5, "to": 4}]}, "overtime[0]"),
        ({"overtime": [SATURDAY | {"for": ["crow"]}]}, "did you mean 'crew'"),
        ({"breaks": [{"from": 0, "to": 1, "amount": 1}]}, "breaks[0] > amount: an amount needs 'for'"),
        ({"breaks": [{"for": ["A"], "from": 0, "to": 1, "amount": 1}]}, "'A' is a machine"),
        ({"shifts": [WEEK | {"dates": ["2027-01-08"]}]}, "give only one of them"),
        ({"tasks": [begun(remaining=-1)], "now": 1}, "tasks[0] 'x' > actual > remaining"),
        ({"tasks": [begun(remaining=1, end=2)], "now": 1}, "give only one of them"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(cli, fields, message):
    ended = cli("solve", write_json("shop.json", SHOP | {"tasks": LONG} | fields))
    assert ended.status == 2 and message in ended.err
