"""What `replan` assumes of a plant, and what `promise` answers in one."""

import random

import pytest

import taktik
from benchmarks.floor import mornings
from plant_shops import BARS, LOAD, ONE_SETTER, OVERLAP, TANK, TURN_AND_WELD, changed, food_line, shop, task
from support import generated

CASTINGS = shop(
    task("x", "A", 4, consumes={"bar": 2}, produces={"gear": 1}),
    task("y", "A", 1, consumes={"bar": 2, "gear": 1}),
    **BARS,
)


def replanned(before, now, after=None):
    return taktik.replan(after or before, taktik.solve(before, "cp-sat", workers=1), now, solver="cp-sat", workers=1)


def actuals(result):
    return {
        one.name: (one.actual.start, one.actual.end, one.actual.remaining)
        for one in result.instance.tasks
        if one.actual
    }


def stocks(result):
    return {one.name: (one.stock, len(one.receipts)) for one in result.instance.materials}


def test_the_planned_staff_do_the_task_and_it_waits_while_they_are_away():
    result = replanned(TURN_AND_WELD, 3, TURN_AND_WELD | {"breaks": [{"for": ["Ida"], "from": 1, "to": 6}]})
    assert [one.actual.staff for one in result.instance.tasks] == [{"turner": ["Ida"]}, {"welder": ["Joe"]}]
    assert actuals(result) == {"x": (0, None, 1), "y": (0, 2, None)} and result.measures["makespan"] == 7


def test_no_task_has_started_whose_setter_was_away():
    assert actuals(replanned(ONE_SETTER, 5, ONE_SETTER | {"breaks": [{"for": ["Joe"], "from": 0, "to": 5}]})) == {}


def test_a_load_goes_along_with_its_longest_task():
    assert actuals(replanned(LOAD, 4)) == {"x": (0, None, 1), "y": (0, None, 1)}
    assert actuals(replanned(LOAD, 6)) == {"x": (0, 5, None), "y": (0, 5, None)}


def test_a_load_ends_when_one_of_its_tasks_is_reported_to():
    reported = changed(LOAD | {"now": 8}, "x", actual={"machine": "B", "start": 0, "end": 7})
    result = replanned(LOAD, 8, reported)
    assert actuals(result) == {"x": (0, 7, None), "y": (0, 7, None)} and not result.replanning["contradictions"]


def test_nothing_has_started_in_a_tank_that_was_still_held():
    result = replanned(TANK, 6, TANK | {"breaks": [{"for": ["B"], "from": 2, "to": 9}]})
    assert actuals(result) == {"x": (0, 1, None), "y": (1, None, 3)} and result.measures["makespan"] == 14


def test_the_last_pieces_are_not_worked_before_they_come():
    result = replanned(OVERLAP, 12, OVERLAP | {"breaks": [{"for": ["A"], "from": 6, "to": 20}]})
    assert actuals(result) == {"x": (0, None, 2), "y": (5, None, 1)}


@pytest.mark.parametrize(("end", "done"), [(5, ["x", "y"]), (3, ["x"])])
def test_a_load_that_came_out_early_did_not_have_its_longer_task(end, done):
    assert (
        list(actuals(replanned(LOAD, 6, changed(LOAD, "x", actual={"machine": "B", "start": 0, "end": end})))) == done
    )


def test_the_stocks_of_an_unchanged_file_are_booked_forward_and_again_from_the_state():
    first = replanned(CASTINGS, 2)
    assert stocks(first) == {"bar": (0, 1), "gear": (0, 0)} and first.objective == 10
    second = taktik.replan(first.instance, first, 9, solver="cp-sat", workers=1)
    assert stocks(second) == {"bar": (2, 0), "gear": (1, 0)} and second.objective == 10
    assert "booked forward" in " ".join(second.replanning["summary"])


def reported_in_the_state(before, name, machine, start, now, as_rows=False):
    first = replanned(before, 0)
    state = changed(first.instance.model_dump(exclude_defaults=True), name, actual={"machine": machine, "start": start})
    plan = first.solution if as_rows else first
    return taktik.replan(state | {"problem": "scheduling"}, plan, now, solver="cp-sat", workers=1)


@pytest.mark.parametrize("as_rows", [False, True])
@pytest.mark.parametrize("start", [0, 1])
def test_what_is_reported_in_a_saved_state_is_booked_once(start, as_rows):
    first = reported_in_the_state(CASTINGS, "x", "A", start, 2, as_rows)
    assert stocks(first)["bar"] == (0, 1) and first.measures["makespan"] == 10
    assert stocks(taktik.replan(first.instance, first, 3, solver="cp-sat", workers=1))["bar"] == (0, 1)


def test_no_task_is_assumed_to_have_had_what_a_reported_one_took_later():
    before = shop(task("x", "A", 5, consumes={"bar": 2}), task("y", "B", 4, consumes={"bar": 2}), **BARS)
    result = reported_in_the_state(before, "y", "B", 2, 3)
    assert list(actuals(result)) == ["y"] and result.measures["makespan"] == 14


def test_todays_stocks_and_overdue_receipts_are_pointed_out():
    news = changed(CASTINGS | {"now": 12}, "x", actual={"machine": "A", "start": 0, "end": 4})
    with pytest.warns(taktik.TaktikWarning, match="receipts of 'bar' were due before now"):
        result = replanned(CASTINGS, 12, news | {"materials": [*BARS["materials"][:1], {"name": "gear", "stock": 1}]})
    assert "used of 'bar' is taken to be booked in the stocks already" in " ".join(result.replanning["summary"])


def test_no_task_has_started_before_its_delivery():
    late = CASTINGS | {
        "materials": [{"name": "bar", "stock": 2, "receipts": [{"at": 15, "amount": 2}]}, {"name": "gear"}]
    }
    result = replanned(CASTINGS, 12, late)
    assert list(actuals(result)) == ["x"] and result.measures["makespan"] == 16


@pytest.mark.parametrize("dated", [{"now": 5}, {}])
def test_todays_stocks_are_not_booked_twice(dated):
    today = [{"name": "bar", "stock": 0, "receipts": [{"at": 9, "amount": 2}]}, {"name": "gear", "stock": 1}]
    result = replanned(CASTINGS, 5, CASTINGS | dated | {"materials": today})
    assert stocks(result)["bar"] == (0, 1) and list(actuals(result)) == ["x"] and result.measures["makespan"] == 10


def test_what_unreported_work_has_made_counts_though_the_export_lacks_it():
    result = replanned(CASTINGS, 5, CASTINGS | {"now": 5})
    assert stocks(result)["gear"] == (1, 0) and "made 1 of 'gear'" in " ".join(result.replanning["summary"])


@pytest.mark.parametrize("kind", ["metal", "food"])
def test_days_on_a_simulated_floor(kind):
    fields = food_line(12, random.Random(0))
    if kind == "metal":
        fields = generated(kind="plant", tasks=70, machines=7).model_dump(mode="json", exclude_defaults=True)
    days = list(mornings(fields | {"problem": "scheduling"}, 3, 1, solver="dispatch", time_limit=2, workers=1))
    assert [faults for _, faults in days] == [[]] * 3 and all(result.solution for result, _ in days)
    assert sum(result.replanning["assumed"] for result, _ in days) > 0


def test_a_plan_that_still_holds_keeps_its_places_and_its_people():
    plant = generated(kind="plant", tasks=90, machines=7)
    old = taktik.solve(plant, "dispatch")
    result = taktik.replan(plant, old, 400, solver="dispatch", change_cost=10**6)
    setters = {row.task: row.setup_staff for row in old.solution.tasks if (row.setup_start or 0) >= 400}
    assert result.replanning["moved"] == [] and result.replanning["not_begun"] == []
    assert {row.task: row.setup_staff for row in result.solution.tasks if row.task in setters} == setters


def test_a_new_order_joins_a_load_for_free_or_takes_the_material_in_a_rush():
    old = shop(task("x", "B", 5, size=6, release=4, job="old", consumes={"bar": 2}), **BARS, batching=LOAD["batching"])
    plan = taktik.solve(old, "cp-sat", workers=1)

    def ends(**fields):
        new = old | {"tasks": [*old["tasks"], task("n", "B", 5, size=4, job="new", **fields)]}
        return [option["end"] for option in taktik.promise(new, "new", plan, 0, time_limit=3, workers=1)["options"]]

    assert ends() == [9, 9, 5] and ends(consumes={"bar": 2}) == [14, 14, 5]
