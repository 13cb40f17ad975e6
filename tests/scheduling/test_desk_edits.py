"""The edits of a stored plant, and its grids."""

import copy
import random
import re

import pytest

import taktik
from plant_shops import shop, task
from support import generated
from taktik.documents import work_lists_page
from taktik_scheduling import desk
from taktik_scheduling.desk.grids import GRIDS

pytestmark = pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")

GEARS = shop(
    task("cut", "A", 40, job="J", consumes={"bar": 8}),
    {"name": "turn", "job": "J", "durations": {"A": 200, "B": 100}, "after": ["cut"], "produces": {"gear": 20}},
    jobs=[{"name": "J", "product": "gear", "quantity": 20, "due": 500}],
    materials=[{"name": "bar", "stock": 10, "receipts": [{"at": 60, "amount": 30}]}, {"name": "gear"}],
)


def state_of(instance):
    return desk.first_state(taktik.read(instance))


def edited(state, *edits):
    return desk.edited(state, edits).state


def planned(state, **wish):
    return desk.plan(state, desk.Wish(**wish), solver="dispatch").state


def plan_of(state):
    return taktik.read(state.solved), taktik.read_result(state.result)


def named(state, table="tasks"):
    return {record["name"]: record for record in desk.instance_of(state)[table]}


def stocks(state):
    return [material.get("stock", 0) for material in state.shop["materials"]]


def report(name, **fields):
    return {"kind": "report", "task": name, **fields}


def in_grid(state, grid, key, **cells):
    return desk.edited_in_grid(state, grid, [desk.RowChange(key=key, cells=cells)]).state


def test_a_report_moves_now_and_books_what_began_ended_and_arrived():
    state = edited(state_of(GEARS), report("cut", start=5))
    assert (state.shop["now"], stocks(state)) == (5, [2, 0])
    state = edited(state, report("cut", end=45), report("turn", machine="B", start=50, remaining=100, at=50))
    state = edited(state, {"kind": "machine_down", "machine": "B", "from": 70, "to": 90})
    state = planned(state, now=100)
    assert named(state)["turn"]["actual"]["remaining"] == 70 and stocks(state) == [32, 0]
    assert stocks(edited(state, report("turn", end=180))) == [32, 20]


def test_a_report_that_is_sent_twice_or_withdrawn_books_nothing_twice():
    state = edited(state_of(GEARS), *[report("cut", start=0, end=40)] * 2)
    assert stocks(planned(planned(state))) == [2, 0]
    assert stocks(edited(state, report("cut", withdrawn=True))) == [10, 0]


def test_a_report_replaces_what_was_assumed():
    state = planned(planned(state_of(GEARS)), now=50)
    assert named(state)["cut"]["actual"]["assumed"] and stocks(state) == [2, 0]
    state = planned(edited(state, report("cut", start=20, remaining=15)))
    assert stocks(state) == [2, 0] and "actual" not in named(state)["turn"]
    assert [(row["start"], row["end"]) for row in state.result["solution"]["tasks"]] == [(20, 65), (65, 165)]


def test_pieces_that_are_done_give_the_work_that_is_left():
    state = edited(state_of(GEARS), report("cut", start=0, done=15, at=35))
    assert named(state)["cut"]["actual"]["remaining"] == 10


def test_the_rest_of_an_interrupted_task_may_run_on_any_of_its_machines():
    begun = edited(state_of(GEARS), report("cut", start=0, end=40), report("turn", machine="B", start=40))
    tasks = named(state := edited(begun, {"kind": "interrupt", "task": "turn", "at": 115}))
    assert tasks["turn"]["actual"]["end"] == 115 and tasks["turn (rest)"]["durations"] == {"A": 50, "B": 25}
    assert stocks(state) == [32, 0] and tasks["turn (rest)"]["produces"] == {"gear": 20}


def test_scrap_is_made_again_or_not_as_the_planner_says():
    lost = edited(state_of(GEARS), report("cut", start=0, end=40), {"kind": "scrap", "task": "cut", "pieces": 5})
    assert named(lost).keys() == {"cut", "turn"} and lost.scrap == [{"task": "cut", "pieces": 5}]
    again = named(edited(lost, {"kind": "settle_scrap", "task": "cut", "remake": True}))
    assert (again["cut (5 again)"]["durations"], again["cut (5 again)"]["consumes"]) == ({"A": 10}, {"bar": 2})
    assert again["turn"]["after"] == ["cut", "cut (5 again)"]
    lists = work_lists_page(*plan_of(planned(edited(lost, {"kind": "settle_scrap", "task": "cut", "remake": True}))))
    assert re.search(r"<td class=number><span[^>]*>5</span>", lists)
    fewer = edited(lost, {"kind": "settle_scrap", "task": "cut", "remake": False})
    assert named(fewer, "jobs")["J"]["quantity"] == 15 and named(fewer)["turn"]["durations"] == {"A": 150, "B": 75}


def test_an_order_on_hold_stays_out_of_the_plan_with_all_that_waits_for_it():
    three = shop(task("x", "A", 1, job="X"), task("y", "A", 1, job="Y", after=["x"]), task("z", "B", 1, job="Z"))
    held = planned(edited(planned(state_of(three)), {"kind": "hold", "job": "X"}), now=9)
    assert list(named(held)) == ["z"] and len(held.result["solution"]["tasks"]) == 1
    freed = planned(edited(held, {"kind": "hold", "job": "X", "held": False}))
    assert {row["task"]: row["start"] for row in freed.result["solution"]["tasks"]} == {"x": 9, "y": 10, "z": 0}


def test_a_new_order_takes_the_steps_of_its_product_for_its_own_quantity():
    tasks = named(edited(state_of(GEARS), {"kind": "add_job", "job": "K", "product": "gear", "quantity": 5}))
    assert (tasks["K cut"]["consumes"], tasks["K turn"]["durations"]) == ({"bar": 2}, {"A": 50, "B": 25})
    assert tasks["K turn"]["after"] == ["K cut"]


def test_a_new_order_takes_what_is_said_of_each_step_but_not_the_customer():
    tasks = [one | {"info": {"customer": "Acme", "text": one["name"]}} for one in GEARS["tasks"]]
    state = edited(state_of(GEARS | {"tasks": tasks}), {"kind": "add_job", "job": "K", "like": "J"})
    assert named(state)["K cut"]["info"] == {"text": "cut"}


@pytest.mark.parametrize("text", ["1.000", "2,500"])
def test_a_number_that_may_have_a_separator_of_thousands_is_refused(text):
    with pytest.raises(taktik.InputError, match="two ways"):
        in_grid(state_of(GEARS), "orders", "J", quantity=text)
    state = in_grid(state_of(GEARS), "orders", "J", quantity="1.1250")
    assert desk.grid_of(state, "orders")["rows"][0][2] == "1.1250"


def test_only_reported_orders_go_to_the_history():
    state = planned(planned(state_of(GEARS)), now=400)
    assert len(named(planned(state))) == 2
    after = desk.plan(edited(state, report("cut", end=40), report("turn", end=150)), desk.Wish(), solver="dispatch")
    assert [order["job"]["name"] for order in after.finished] == ["J"]
    assert named(after.state) == {} and stocks(after.state) == [32, 20]


def test_a_pin_gives_way_to_a_breakdown_and_the_plan_says_so():
    state = planned(edited(state_of(GEARS), {"kind": "pin", "task": "cut", "start": 10}))
    broken = edited(state, {"kind": "machine_down", "machine": "A", "to": 30})
    result = desk.plan(broken, desk.Wish(), time_limit=5).result
    assert [(one["rule"], one["task"]) for one in result.relaxed] == [("pin", "cut")]
    assert desk.plan(broken, desk.Wish(pinned=["cut"]), time_limit=5).state is None


@pytest.mark.parametrize(
    ("edit", "field", "words"),
    [
        ({"kind": "set_jobs"}, "kind", "did you mean 'set_job'"),
        ({"kind": "set_job", "job": "K"}, "job", "'K'"),
        ({"kind": "set_job", "job": "J", "due": "2027-01-05"}, "due", "start"),
        ({"kind": "set_job", "job": "J", "weight": -2}, "weight", "0"),
        ({"kind": "set_task", "task": "cut", "durations": {"C": 1}}, "durations", "'C'"),
        ({"kind": "add_break", "for": ["C"], "from": 1, "to": 2}, "for", "'C'"),
        ({"kind": "remove_break", "break": {"from": 1, "to": 2}}, "break", "no such break"),
        ({"kind": "remove_machine", "machine": "A"}, "machine", "no other machine can run 'cut'"),
        ({"kind": "pin", "task": "cut", "machine": "B"}, "machine", "only on 'A'"),
        ({"kind": "scrap", "task": "cut", "pieces": 21}, "pieces", "at most the 20"),
        (report("turn", start=0), "machine", "say on which machine"),
        (report("cut", start=9, end=3), "actual", "before"),
    ],
)
def test_a_bad_edit_names_its_place_and_cause(edit, field, words):
    with pytest.raises(taktik.InputError) as caught:
        edited(state_of(GEARS), {"kind": "add_machine", "machine": "D"}, edit)
    (fault,) = caught.value.faults
    assert fault.path[:3] == ("edits", 1, field) and words in fault.cause


def drawn_edit(rng, state):
    """Many cannot be made."""

    def one(table):
        names = [row if isinstance(row, str) else row["name"] for row in state.shop.get(table, ())]
        return rng.choice([*names * 9, "new"])

    def time():
        return rng.choice([0, 30, 200, 1500, 3000.5, "2027-01-05T09:00", "2027-01-06"])

    name, job, machine, resource, material = map(one, ["tasks", "jobs", "machines", "resources", "materials"])
    new, stretch = rng.choice(["new", "other", name, machine]), {"from": time(), "to": time()}
    fields = {
        "add_job": {"job": new, "like": job, "quantity": 7},
        "set_job": {"job": job, "scale": True, **rng.choice([{"name": new}, {"quantity": 3}, {"due": time()}])},
        "remove_job": {"job": job},
        "hold": {"job": job, "held": rng.random() < 0.6},
        "add_task": {"task": new, "job": job, "durations": {machine: 20}, "after": [name]},
        "set_task": {"task": name}
        | rng.choice([{"name": new}, {"after": [one("tasks")]}, {"job": job}, {"durations": {machine: 9}}])
        | rng.choice([{}, {"needs": {resource: 1}}, {"consumes": {material: 1}}, {"size": 99}, {"hold": "start"}]),
        "remove_task": {"task": name},
        "pin": {"task": name, "start": time()},
        "unpin": {"task": name},
        "add_machine": {"machine": new},
        "set_machine": {"machine": machine, **rng.choice([{"name": new}, {"capacity": 2}, {"rate": 3}])},
        "remove_machine": {"machine": machine},
        "set_resource": {"resource": resource, **rng.choice([{"name": new}, {"capacity": 0}, {"skills": [new]}])},
        "remove_resource": {"resource": resource},
        "set_material": {"material": material, "name": new},
        "remove_material": {"material": material},
        "add_receipt": {"material": material, "at": time(), "amount": 5},
        "add_break": {"for": [rng.choice([machine, resource])], **stretch},
        "add_overtime": stretch,
        "set_changeover": {"for": [machine], "from": "a", "to": "b", "time": 5},
        "report": {"task": name, **rng.choice([{"start": time()}, {"end": time()}, {"remaining": 5}, {"done": 1}])},
        "machine_down": {"machine": machine, "to": time()},
        "scrap": {"task": name, "pieces": 1, "remake": rng.choice([True, False, None])},
        "interrupt": {"task": name},
    }
    kind = rng.choice([*fields, *["report"] * 4])
    return {"kind": kind, **fields[kind]}


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_any_edits_that_are_taken_leave_a_shop_that_can_be_read_planned_and_shown(seed):
    """An edit reads only the part of the shop that it has touched, and here the whole is read."""
    rng, name = random.Random(seed), [*desk.TEMPLATES][seed % 6 % 4]
    instance = desk.template(name, "") if seed % 6 < 4 else generated(kind="plant", tasks=20, machines=5, seed=seed)
    state, taken = planned(state_of(instance)), 0
    for turn in range(1, 61):
        edit, before = drawn_edit(rng, state), copy.deepcopy(state)
        try:
            after = edited(state, edit)
        except taktik.InputError as error:
            assert all(fault.path[:2] == ("edits", 0) for fault in error.faults)
            after = state
        assert state == before
        state, taken = after, taken + (after is not state)
        for whole in (state.shop, desk.instance_of(state)):
            taktik.read(whole)
        if turn % 15 == 0:
            state = planned(state, now=desk.standing_of(state)["now"] + 100) or state
            solved, result = plan_of(state)
            assert taktik.check(solved, result) == result.objective
            assert len(desk.board_of(solved, result)["orders"]) == len(desk.insights_of(solved, result)["orders"])
            assert all(desk.grid_of(state, grid)["columns"] for grid in GRIDS)
    assert taken >= 15


@pytest.mark.parametrize("template", ["workshop", "furnace", "food", "project"])
def test_a_grid_that_is_pasted_over_itself_changes_nothing(template):
    state = first = state_of(desk.template(template, ""))
    for name in GRIDS:
        grid = desk.grid_of(state, name)
        for key, row in zip(grid["keys"], grid["rows"], strict=True):
            cells = {one["field"]: text for one, text in zip(grid["columns"], row, strict=True) if not one["is_fixed"]}
            state = in_grid(state, name, key, **cells)
    assert taktik.read(state.shop).model_dump() == taktik.read(first.shop).model_dump()


def test_cells_are_read_as_those_of_a_file_and_each_fault_has_its_cell():
    state = in_grid(state_of(desk.template("workshop", "")), "routings", None, job="axles", name="grind", times="1,5 h")
    assert (named(state)["grind"]["modes"], named(state)["grind"]["after"]) == ([{"duration": 90}], ["harden axles"])
    assert named(in_grid(state, "orders", "axles", due="15.01.2027"), "jobs")["axles"]["due"] == "2027-01-15"
    changes = [{"key": "axles", "cells": {"due": "soon", "weight": "2"}}, {"key": "gears", "cells": {"weight": "x"}}]
    with pytest.raises(taktik.InputError) as caught:
        desk.edited_in_grid(state, "orders", list(map(desk.RowChange.parse, changes)))
    assert [fault.path for fault in caught.value.faults] == [("changes", 0, "due"), ("changes", 1, "weight")]
