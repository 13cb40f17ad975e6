"""A fresh export meets what the planner and the floor have entered."""

import pytest

import taktik
from plant_shops import shop, task
from taktik_scheduling import desk

pytestmark = pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")


def export(*orders, start="2027-01-04T06:00", stock=10, due=None, **progress):
    tasks = [
        task(f"{name}{step}", machine, 60, job=name, **fields) | progress.get(f"{name}{step}", {})
        for name in orders
        for step, machine, fields in ((1, "A", {"consumes": {"bar": 1}}), (2, "B", {"after": [f"{name}1"]}))
    ]
    jobs = [{"name": name, "due": (due or {}).get(name, 600)} for name in orders]
    return taktik.read(shop(*tasks, jobs=jobs, start=start, materials=[{"name": "bar", "stock": stock}]))


def planned(state, now=None):
    return desk.plan(state, desk.Wish(now), solver="dispatch").state


def named(state, table="tasks"):
    return {record["name"]: record for record in state.shop[table]}


def edited(state, *edits):
    return desk.edited(state, edits).state


def test_it_says_what_is_new_changed_and_gone_and_keeps_the_planners_work():
    state = edited(
        planned(desk.first_state(export("x", "y", "z"))),
        {"kind": "pin", "task": "y2", "start": "2027-01-04T15:00"},
        {"kind": "add_break", "for": ["B"], "from": "2027-01-06", "to": "2027-01-06"},
        {"kind": "set_job", "job": "y", "weight": 5},
        {"kind": "add_job", "job": "own", "like": "x"},
        {"kind": "report", "task": "x1", "start": "2027-01-04T06:00", "end": "2027-01-04T07:10"},
    )
    merged = desk.merged(state, export("x", "y", "w", due={"y": 900}), "2027-01-04T08:00")
    assert (merged.news["new"], merged.news["gone"]) == (["w"], ["z"])
    assert merged.news["changed"] == ["y: due from 2027-01-04T16:00 to 2027-01-04T21:00"]
    assert [order["job"]["name"] for order in merged.gone] == ["z"]
    tasks, jobs = named(merged.state), named(merged.state, "jobs")
    assert tasks["y2"]["pinned"] == {"start": "2027-01-04T15:00"} and tasks["x1"]["actual"]["end"] == "2027-01-04T07:10"
    assert (jobs["y"]["weight"], "own" in jobs, merged.state.shop["breaks"]) == (5, True, state.shop["breaks"])


def test_the_same_export_again_changes_nothing():
    news = desk.merged(planned(desk.first_state(export("x", "y"))), export("x", "y"), None).news
    assert news == {"new": [], "changed": [], "gone": [], "notes": []}


def test_times_keep_their_dates_when_the_export_starts_on_another_day():
    state = desk.merged(desk.first_state(export("x")), export("x", start="2027-01-05T06:00"), None).state
    assert (state.shop["start"], state.shop["now"]) == ("2027-01-04T06:00", "2027-01-05T06:00")
    assert named(state, "jobs")["x"]["due"] == "2027-01-05T16:00"


def test_the_exports_stock_is_not_charged_again_for_what_ran_before_it():
    state = desk.merged(
        planned(desk.first_state(export("x", "y"))), export("x", "y", stock=8), "2027-01-04T12:00"
    ).state
    assert named(planned(state), "materials")["bar"]["stock"] == 8


def test_the_export_replaces_the_work_that_is_left_but_no_reported_end():
    def begun(remaining):
        return {"actual": {"machine": "A", "start": 0, "remaining": remaining}}

    state = edited(
        desk.first_state(export("x", "y")),
        {"kind": "report", "task": "x1", "start": 0, "end": 50},
        {"kind": "report", "task": "y1", "start": 50, "remaining": 60},
    )
    tasks = named(desk.merged(state, export("x", "y", x1=begun(5), y1=begun(25)), "2027-01-04T08:00").state)
    assert (tasks["x1"]["actual"]["end"], tasks["y1"]["actual"]["remaining"]) == ("2027-01-04T06:50", 25)


@pytest.mark.parametrize("replans", [True, False])
def test_reported_work_goes_on_through_an_export_that_has_no_progress(replans):
    long = export("x", x1={"durations": {"A": 600}})
    state = edited(planned(desk.first_state(long)), {"kind": "report", "task": "x1", "remaining": 200, "at": 60})
    merged = desk.merged(planned(state) if replans else state, long, 120)
    assert named(planned(merged.state, 150))["x1"]["actual"]["remaining"] == 110 and not merged.news["changed"]


def test_a_finished_order_that_the_export_still_lists_is_not_made_again():
    reports = [{"kind": "report", "task": f"x{step}", "start": 60 * step - 60, "end": 60 * step} for step in (1, 2)]
    state = planned(edited(desk.first_state(export("x", "y")), *reports))
    for _ in range(2):
        merged = desk.merged(state, export("x", "y"), None)
        state = merged.state
        assert list(named(state, "jobs")) == ["y"] and "'x'" in merged.news["notes"][0]


def test_an_export_in_another_unit_is_refused():
    with pytest.raises(taktik.InputError, match="counts in minutes, but the export in hours"):
        desk.merged(desk.first_state(export("x")), export("x").model_copy(update={"time_unit": "hours"}), None)
