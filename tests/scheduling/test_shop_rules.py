"""Each rule of a real shop, on a plan worked out by hand; and the faults of its input."""

import copy
from datetime import date, datetime

import pytest

import taktik
from taktik_scheduling import Scheduling

# Moment 0 is a Monday at 06:00. The shop is open from 0 to 8, from 24 to 32, and so on.
SHOP = {
    "problem": "scheduling",
    "start": "2027-01-04T06:00",
    "time_unit": "hours",
    "machines": ["saw", "lathe"],
    "resources": [{"name": "crew", "capacity": 1}, {"name": "oil", "capacity": 3, "consumed": True}],
    "shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "from": "06:00", "to": "14:00"}],
    "breaks": [{"for": ["lathe"], "from": "2027-01-05T06:00", "to": "2027-01-05T07:00"}],
    "setups": [{"for": ["lathe"], "times": {"steel": {"brass": 2}}}],
    "jobs": [{"name": "A", "due": "2027-01-04", "weight": 3}, {"name": "B", "release": 1, "deadline": "2027-01-06"}],
    "tasks": [
        {"name": "cut", "job": "A", "durations": {"saw": 2}, "setup": 1, "needs": {"crew": 1}},
        {"name": "turn", "job": "A", "durations": {"lathe": 6}, "family": "steel",
         "links": [{"task": "cut", "min": 1, "max": 3}]},
        {"name": "face", "job": "B", "family": "brass", "pausable": False, "modes": [
            {"machine": "lathe", "duration": 2, "needs": {"oil": 2}},
            {"machine": "lathe", "duration": 1, "needs": {"oil": 4}},
            {"duration": 3, "needs": {"crew": 1}},
        ]},
    ],
}  # fmt: skip
PLAN = {
    "cut": {"machine": "saw", "start": 1, "end": 3},
    "turn": {"machine": "lathe", "start": 4, "end": 27},
    "face": {"machine": "lathe", "mode": 1, "start": 29, "end": 31},
}


def changed(**fields):
    """A field that is named like a task changes that task."""
    shop = copy.deepcopy(SHOP)
    for task in shop["tasks"]:
        task |= fields.pop(task["name"], {})
    return shop | fields


def plan(**entries):
    return {"tasks": [{"task": name, **entry, **entries.get(name, {})} for name, entry in PLAN.items()]}


def test_measures_of_the_plan():
    shop = changed(cut={"planned": {"machine": "saw", "start": "2027-01-04T07:00"}}, face={"planned": {"start": 29}})
    problem = taktik.registry().problem("scheduling")
    priorities, measures = problem.check_priorities(taktik.read(shop), problem.solution_model.parse(plan()))
    assert priorities == (27, 31)
    assert measures == {
        "makespan": 31,
        "tardiness": 3 * (27 - 18),
        "late_jobs": 3,
        "max_tardiness": 9,
        "flow_time": 3 * 27 + (31 - 1),
        "setup_time": 1 + 2,
        "changes": 1,
    }
    assert taktik.check(changed(objective={"late_jobs": 0.5, "setup_time": 2}), plan()) == 7.5


@pytest.mark.parametrize(
    ("fields", "entries", "message"),
    [
        ({}, {"cut": {"start": 0, "end": 2}}, "'cut' needs a setup of 1 on 'saw' as its first task"),
        (
            {},
            {"face": {"start": 28, "end": 30}},
            "setup of 2 on 'lathe' after 'turn', but from 2027-01-05 09:00 .* for 1",
        ),
        ({}, {"turn": {"end": 26}}, "of which 5 is open time, but its duration on 'lathe' is 6"),
        ({}, {"turn": {"start": 3, "end": 26}}, "0 after 'cut' ends at 2027-01-04 09:00, but that must be at least 1"),
        ({}, {"turn": {"start": 7, "end": 30}}, "4 after 'cut' ends .* at most 3"),
        ({}, {"face": {"start": 47, "end": 50}}, "starts at 2027-01-06 05:00, when 'lathe' is closed"),
        ({}, {"face": {"start": 30, "end": 33}}, "from 2027-01-05 14:00 on 'lathe' is closed"),
        ({}, {"face": {"start": 31, "end": 49}}, "cannot pause, but at 2027-01-05 14:00 'lathe' is closed"),
        ({}, {"face": {"start": 72, "end": 74}}, "after the deadline of 'B' at 2027-01-07 00:00"),
        ({}, {"face": {"mode": 2, "end": 30}}, "use 4 of 'oil', but there is only 3"),
        ({}, {"face": {"mode": None}}, "several modes on 'lathe', but none is given"),
        ({}, {"face": {"mode": 3}}, "has no mode 3 on 'lathe'"),
        ({}, {"cut": {"machine": None}}, "'cut' is given no machine"),
        ({}, {"face": {"machine": None, "mode": 3, "start": 0, "end": 3}}, "before its release at 2027-01-04 07:00"),
        ({}, {"face": {"machine": None, "mode": 3, "start": 2, "end": 5}}, "at 2027-01-04 08:00 .* need 2 of 'crew'"),
        ({}, {"face": {"start": 10**7, "end": 10**7 + 2}}, "limit of 100 years"),
        ({"face": {"pinned": {"mode": 2}}}, {}, "pinned in mode 2, but runs on 'lathe' in mode 1"),
        ({"turn": {"pinned": {"start": "2027-01-04T11:00"}}}, {}, "pinned to 2027-01-04 11:00"),
        ({"turn": {"deadline": 26}}, {}, "after its deadline"),
        ({"now": 2}, {}, "'cut' starts at 2027-01-04 07:00, but it is 2027-01-04 08:00 now"),
        ({"now": 1}, {}, "'cut' needs a setup of 1"),
        ({"now": 3, "cut": {"actual": {"machine": "saw", "start": 0, "end": 3}}}, {}, "differs from its 'actual'"),
    ],
)
def test_a_broken_rule_is_named(fields, entries, message):
    with pytest.raises(taktik.InvalidSolutionError, match=message):
        taktik.check(changed(**fields), plan(**entries))


def test_a_setup_may_have_begun_for_a_task_that_keeps_its_plan():
    assert taktik.check(changed(now=1, cut={"planned": {"machine": "saw", "start": 1}}), plan()) == 27


def test_a_fact_is_taken_as_it_stands():
    """It ran before the start, in closed time, for too long, and against its pin."""
    fact = {"machine": "saw", "start": -9, "end": 3}
    assert taktik.check(changed(now=4, cut={"actual": fact, "pinned": {"start": 50}}), plan(cut=fact)) == 27


def test_a_task_that_pauses_frees_its_operator_but_not_its_machine():
    shop = changed(turn={"needs": {"crew": 1}}, breaks=[{"for": ["lathe"], "from": 24, "to": 27}])
    late = {"end": 29}
    assert taktik.check(shop, plan(turn=late, face={"machine": None, "mode": 3, "start": 24, "end": 27})) == 33
    shop["tasks"][2]["modes"][0]["duration"] = 0
    with pytest.raises(taktik.InvalidSolutionError, match="overlap on the machine 'lathe'"):
        taktik.check(shop, plan(turn=late, face={"start": 25, "end": 25}))


def test_a_night_shift_belongs_to_the_day_on_which_it_begins():
    shifts = [{"days": ["sun"], "from": "22:00", "to": "08:00"}]
    shop = changed(shifts=shifts, tasks=[{"name": "x", "durations": {"saw": 3}}], jobs=[])
    assert taktik.solve(shop).objective == 6 * 24 + 16 + 1


def test_python_dates_are_moments():
    shop = Scheduling(**changed(start=datetime(2027, 1, 4, 6), jobs=[{"name": "A", "due": date(2027, 1, 4)}]))
    assert taktik.check(shop, plan()) == 9


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (
            {"jobs": [{"name": "a"}]},
            r"jobs\[0\] 'a': no task has this 'job', so it is an unknown job 'a'; did you mean 'A'",
        ),
        ({"cut": {"needs": {"crw": 1}}}, r"tasks\[0\] 'cut' > needs: unknown resource 'crw'; did you mean 'crew'"),
        ({"shifts": [{"days": ["Tuesday"], "from": "06:00", "to": "07:00"}]}, r"days\[0\]: unknown day .* mean 'tue'"),
        ({"shifts": [{"for": ["sw"], "from": "06:00", "to": "07:00"}]}, "unknown machine or resource 'sw'"),
        ({"shifts": [{"from": "6", "to": "07:00"}]}, "from: '6' is no time of day"),
        ({"objective": ["tardyness"]}, "objective: unknown measure 'tardyness'; did you mean 'tardiness'"),
        ({"objective": {"makespan": -1}}, "must not be negative"),
        ({"objective": []}, "must have from 1 to 16 priorities"),
        ({"start": None}, "shifts: shifts need 'start'"),
        ({"start": None, "shifts": []}, r"jobs\[0\] 'A' > due: the date '2027-01-04' needs 'start'"),
        ({"start": "2027-01-04T06:00+01:00"}, "start: .* has a time zone"),
        ({"now": "2027-01-04T06:00Z"}, "now: .* has a time zone"),
        ({"now": "2027-02-30"}, "is no date: day"),
        ({"now": "4.1.2027"}, "is no date such as"),
        ({"now": True}, "must be a number"),
        ({"turn": {"links": [{"task": "cut", "min": 2, "max": 1}]}}, r"links\[0\]: 'min' \(2\) is above 'max' \(1\)"),
        ({"cut": {"links": [{"task": "turn", "kind": "SS"}]}}, "links: the precedences form a cycle"),
        ({"now": 1, "cut": {"actual": {"machine": "saw", "start": 2, "end": 3}}}, "08:00, after 'now'"),
        ({"cut": {"actual": {"machine": "lathe", "start": 0, "end": 3}}}, "'lathe' cannot run this task"),
        ({"face": {"actual": {"machine": "lathe", "start": 0, "end": 3}}}, "'mode' is missing"),
        ({"face": {"pinned": {"mode": 4}}}, "no mode 4; its modes count from 1 to 3"),
        ({"face": {"durations": 2}}, "give only one of them"),
        ({"resources": [{"name": "crew", "capacity": 1.5}, SHOP["resources"][1]]}, "must be a whole number"),
        ({"resources": [*SHOP["resources"], {"name": "saw", "capacity": 1}]}, "a machine's name too"),
        ({"breaks": [{"from": 5, "to": 4}]}, "ends before it begins"),
        ({"breaks": [{"from": 5, "to": "9999-12-31"}]}, "the limit is 100 years"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(fields, message):
    with pytest.raises(taktik.InputError, match=message):
        taktik.read(changed(**fields))


@pytest.mark.parametrize(
    ("task", "warning"),
    [
        ({"job": "a "}, "'A' and 'a ' count as two jobs"),
        ({"family": "Steel"}, "'steel' and 'Steel' count as two families"),
        ({"planned": {"machine": "drill", "start": 0}}, "planned on 'drill', which the shop does not have"),
    ],
)
def test_a_likely_slip_in_a_name_is_pointed_out(task, warning):
    with pytest.warns(taktik.TaktikWarning, match=warning):
        taktik.read(changed(turn=task))


def test_rounded_shifts_and_an_objective_without_due_dates_are_pointed_out():
    with pytest.warns(taktik.TaktikWarning, match="shift time 14:20 is no round number of hours"):
        taktik.read(changed(shifts=[{"from": "06:00", "to": "14:20"}]))
    with pytest.warns(taktik.TaktikWarning, match="no job has a 'due'"):
        taktik.read(changed(jobs=[], objective="tardiness"))
