"""Stored plants over HTTP."""

import pytest

import taktik
from plant_shops import shop, task
from support import SMALL, generated, hard_shop, wait_for
from taktik_web import limits

pytestmark = pytest.mark.slow

TWO = shop(task("x", "A", 10, job="X"), task("y", "A", 10, job="Y"), jobs=[{"name": "X", "due": 10}, {"name": "Y"}])
BREAK = {"kind": "add_break", "for": ["A"], "from": 30, "to": 40}
REPORT = {"kind": "report", "task": "x", "machine": "A", "start": 2}


@pytest.fixture
def server(desk):
    return desk.server


def send(server, plant, revision, *edits):
    return server.call("POST", f"{plant}/edits", {"revision": revision, "edits": edits})


def retrace(server, plant, step):
    server.must("POST", f"{plant}/{step}", {"revision": server.revision(plant)})
    return server.must("GET", plant)


def test_a_plant_is_made_edited_planned_and_found_again(desk):
    status, made = desk.server.call("POST", "/api/plants", {"name": "works", "instance": TWO})
    plant = f"/api/plants/{made['id']}"
    assert (status, made["revision"], desk.server.must("GET", plant)["result"]) == (201, 1, None)
    assert send(desk.server, plant, 1, BREAK, {"kind": "set_job", "job": "Y", "due": 5})[1]["revision"] == 2
    run = desk.server.plan(plant)
    desk.restart()
    stored = desk.server.must("GET", plant)
    assert (stored["name"], stored["revision"], stored["result"]) == ("works", 3, run["result"])
    assert taktik.check(stored["instance"], stored["result"]) == 15 and stored["instance"]["breaks"][0]["to"] == 40


def test_edits_are_made_all_or_not_at_all(server):
    before = server.must("GET", plant := server.new_plant(TWO))
    status, answer = send(server, plant, 1, BREAK, {"kind": "set_job", "job": "Z", "due": 5})
    assert (status, answer["faults"][0]["path"]) == (400, ["edits", 1, "job"]) and server.must("GET", plant) == before


def test_only_a_planners_edit_makes_another_one_stale(server):
    plant = server.new_plant(TWO)
    server.plan(plant)
    assert server.call("POST", f"{plant}/edits", {"edits": [REPORT]})[0] == 200
    assert send(server, plant, 1, BREAK)[0] == 200
    status, answer = send(server, plant, 3, BREAK)
    assert (status, answer["revision"]) == (409, 4) and "Add the break of 'A'" in answer["error"]
    assert [send(server, plant, revision, BREAK)[0] for revision in (None, 0, 5)] == [422, 409, 409]
    assert send(server, plant, 1, REPORT | {"end": 12})[0] == 200
    assert server.must("GET", plant)["instance"]["now"] == 12


def test_undo_and_redo_never_take_back_a_report(server):
    plant = server.new_plant(TWO)
    server.edit(plant, BREAK)
    server.plan(plant)
    server.edit(plant, REPORT)
    states = [retrace(server, plant, step) for step in ("undo", "undo", "redo", "redo")]
    assert [(bool(one["result"]), "breaks" in one["instance"]) for one in states] == [
        (False, True),
        (False, False),
        (False, True),
        (True, True),
    ]
    assert all(one["instance"]["tasks"][0]["actual"]["start"] == 2 for one in states)
    assert server.call("POST", f"{plant}/redo", {"revision": server.revision(plant)})[0] == 409


def test_what_comes_during_a_search_is_kept_beside_its_plan(server):
    instance = hard_shop().model_dump(mode="json")
    plant, first = server.new_plant(instance), instance["tasks"][0]
    run = server.must("POST", f"{plant}/plans", {"time_limit": 300})
    wait_for(lambda: server.must("GET", f"/api/runs/{run['id']}")["best"])
    server.edit(plant, BREAK | {"for": instance["machines"][:1]})
    server.edit(plant, {"kind": "report", "task": first["name"], "start": 3})
    assert server.must("POST", f"/api/runs/{run['id']}/stop")["state"] == "finished"
    stored = server.must("GET", plant)
    assert stored["result"] and not stored["is_planned"] and stored["instance"]["now"] == 3
    assert len(stored["instance"]["breaks"]) == 1 and stored["instance"]["tasks"][0]["actual"]["start"] == 3


def test_a_plan_that_cannot_be_made_leaves_the_last_one(server):
    plant = server.new_plant(TWO)
    last = server.plan(plant, now=5)["result"]
    server.edit(plant, {"kind": "set_job", "job": "Y", "deadline": 6})
    assert server.plan(plant)["result"]["status"] == "infeasible" and server.must("GET", plant)["result"] == last
    status, answer = server.call("POST", f"{plant}/plans", {"now": 1})
    assert status == 400 and "lies before" in answer["error"]


def test_what_is_past_a_limit_or_no_shop_is_refused(server):
    plant = server.new_plant(SMALL)
    status, answer = send(server, plant, 1, *[BREAK] * (limits.MOST_EDITS + 1))
    assert status == 422 and str(limits.MOST_EDITS) in answer["error"]
    many = shop(*(task(str(number), "A", 1) for number in range(limits.MOST_TASKS + 1)))
    bodies = [{"instance": many}, {"instance": generated("fleet").model_dump(mode="json")}, {"time_zone": "../x"}]
    statuses = [server.call("POST", "/api/plants", {"name": "x", "instance": SMALL} | body)[0] for body in bodies]
    assert statuses == [413, 400, 422] and "x" not in [one["name"] for one in server.must("GET", "/api/plants")]


def test_a_plant_is_renamed_and_deleted(server):
    server.must("PATCH", plant := server.new_plant(SMALL), {"name": "<b>", "time_zone": "Asia/Tokyo"})
    assert server.must("GET", plant)["name"] == "<b>"
    assert server.open("DELETE", plant).status == 204
    assert [server.call("GET", plant)[0], send(server, plant, 1, BREAK)[0]] == [404, 404]
