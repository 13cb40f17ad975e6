"""The HTTP interface of `taktik serve`."""

import base64
import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import taktik
from serving import serving
from support import SMALL, WORKSHOP, Site, generated, wait_for, write_json
from taktik_web import limits

PATIENT = """
    run.offer(in_line(instance))
    while not run.should_stop():
        time.sleep(0.01)
"""


@pytest.fixture(scope="module")
def plugins(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("plugins"))
    site.add_solver("patient", "patient", PATIENT)
    site.add_solver("crashing", "crashing", "os._exit(7)")
    site.add_solver("chatty", "chatty", "print('hello'); os.write(1, b'there'); run.offer(in_line(instance))")
    site.add_solver("raising", "raising", "run.offer(in_line(instance)); 1 / 0")
    return site


@pytest.fixture(scope="module")
def server(plugins):
    with serving(env=plugins.environment, cwd=plugins.folder) as running:
        yield running


def solve(server, solver="heft", instance=SMALL, path="/api/solve", **parameters):
    return server.call("POST", path, {"instance": instance, "solver": solver, **parameters})


def start_patient(server):
    return solve(server, "patient", path="/api/runs", time_limit=300)


def upload(server, files):
    files = [{"name": name, "content": base64.b64encode(content).decode()} for name, content in files.items()]
    return server.call("POST", "/page/uploads", {"files": files})


def test_a_solve_returns_a_result_that_checks(server):
    status, result = solve(server, time_limit=2, workers=1, seed=3, options={"thrift": [0]})
    assert (status, result["seed"], result["objective"], taktik.check(SMALL, result)) == (200, 3, 5, 5)


@pytest.mark.parametrize("path", ["/", "/openapi.json", "/api/runs/x", "/page/about", "/nothing"])
@pytest.mark.parametrize("token", [None, "Bearer wrong", "Bearer", "Bearer \xe4"])
def test_every_call_needs_the_token(server, path, token):
    assert server.call("GET", path, Authorization=token)[0] == 401


def test_only_the_page_takes_the_token_in_its_address(server):
    assert server.open("GET", f"/?token={server.token}", Authorization=None).status == 200
    assert server.call("GET", f"/page/about?token={server.token}", Authorization=None)[0] == 401


@pytest.mark.parametrize(
    "header", [{"Host": "example.test"}, {"Host": "127.0.0.1:1"}, {"Origin": "http://example.test"}, {"Origin": "null"}]
)
def test_a_foreign_host_or_origin_is_refused(server, header):
    assert server.call("GET", "/page/about", **header)[0] == 403
    own = f"localhost:{server.port}"
    assert server.call("GET", "/page/about", Host=own, Origin=f"http://{own}")[0] == 200


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_it_listens_on_the_loopback_address_only(server):
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
    listening = [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{server.port:04X}")]
    assert listening == [f"0100007F:{server.port:04X}"]


def test_no_request_can_name_a_file(server, plugins):
    stored = str(write_json(plugins.folder / "shop.json", SMALL))
    for body in ({"instance": stored}, {"instance": [stored]}, {"instance": SMALL, "start": stored}):
        assert server.call("POST", "/api/solve", body)[0] == 422
    assert solve(server, start={"solution": stored})[0] == 400
    for name in (stored, "../shop.json", "..", "-"):
        status, opened = upload(server, {name: WORKSHOP.read_bytes()})
        assert status == 200 and opened["reading"]["is_complete"] and opened["reading"]["sheets"][0]["rows"]
    assert json.loads(Path(stored).read_text()) == SMALL


def test_a_bad_instance_has_the_faults_of_the_command_line(server, cli):
    bad = SMALL | {"tasks": [{"name": "<b>", "durations": -1}, {"name": "b", "durations": 1, "afterr": []}]}
    printed = cli("solve", write_json("bad.json", bad)).err
    for path in ("/api/solve", "/api/runs"):
        status, answer = solve(server, instance=bad, path=path)
        assert (status, f"error: bad.json: {answer['error']}\n") == (400, printed)
        assert answer["faults"][0]["path"] == ["tasks", 0, "durations"]


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ({"instance": SMALL, "time_limit": limits.LONGEST_TIME_LIMIT + 1}, 422, "time_limit: input should be less"),
        ({"instance": SMALL, "time_limit": float("nan")}, 422, "time_limit"),
        ({"instance": SMALL, "timelimit": 1}, 422, "timelimit"),
        ({"instance": SMALL, "solver": "hef"}, 400, "did you mean 'heft'"),
        ({"instance": SMALL, "solver": "heft", "options": {"x": 1}}, 400, "unknown option"),
        ({"instance": SMALL, "solver": "rebalance"}, 400, "rebalance"),
        ({"instance": SMALL, "start": {"tasks": []}}, 400, "first"),
        ('{"instance": {"problem": "a", "problem": "b"}}', 400, "given twice"),
        ('{"instance": ', 400, "ends too early"),
        ({"instance": SMALL | {"name": "\ud83d"}}, 400, "half of a character"),
        ([], 422, "must be a JSON object"),
        (b"\xff", 400, "UTF-8"),
        ("", 422, "required"),
    ],
)
@pytest.mark.parametrize("path", ["/api/solve", "/api/runs"])
def test_a_bad_request_names_its_cause(server, path, body, status, words):
    got, answer = server.call("POST", path, body)
    assert got == status and words in answer["error"]


def test_a_large_request_is_refused_before_it_is_sent(server):
    status, answer = server.call("POST", "/api/solve", Content_Length=str(limits.LARGEST_REQUEST + 1))
    assert status == 413 and "32 MiB" in answer["error"]
    chunks = (b" " * 2**20 for _ in range(limits.LARGEST_REQUEST // 2**20 + 1))
    assert server.call("POST", "/api/solve", chunks)[0] == 413


def test_a_solver_that_crashes_or_prints_leaves_the_server_whole(server):
    status, answer = solve(server, "crashing")
    assert status == 500 and "crashed, with exit status 7" in answer["error"]
    status, answer = solve(server, "raising")
    assert status == 500 and "ZeroDivisionError" in answer["error"] and answer["result"]["objective"] == 7
    assert solve(server, "chatty")[1]["objective"] == 7


def test_a_long_run_has_events_and_a_stop(server):
    status, run = start_patient(server)
    events = server.events(run["id"])
    assert (status, next(content for kind, content in events if kind == "improved")["objective"]) == (202, 7)
    _, stopped = server.call("POST", f"/api/runs/{run['id']}/stop")
    assert (stopped["state"], stopped["result"]["objective"]) == ("finished", 7)
    assert [kind for kind, _ in events] == ["finished"]
    assert [kind for kind, _ in server.events(run["id"])] == ["waiting", "started", "improved", "finished"]
    assert server.call("GET", f"/api/runs/{run['id']}")[1] == stopped
    assert server.call("GET", "/api/runs/other")[0] == 404


def test_a_run_that_ends_at_once_still_tells_its_objective(server):
    events = list(server.events(solve(server, path="/api/runs")[1]["id"]))
    assert events[-2][1]["objective"] == 5


@pytest.mark.slow
def test_of_twenty_at_once_some_run_some_wait_and_the_rest_are_refused(server):
    with ThreadPoolExecutor(20) as threads:
        answers = list(threads.map(start_patient, [server] * 20))
    runs = [run["id"] for status, run in answers if status == 202]
    assert len(runs) == limits.SOLVES_AT_ONCE + limits.MOST_WAITING_SOLVES
    assert all(status == 429 and "busy" in answer["error"] for status, answer in answers if status != 202)

    def states():
        return {run: server.call("GET", f"/api/runs/{run}")[1]["state"] for run in runs}

    wait_for(lambda: list(states().values()).count("running") == limits.SOLVES_AT_ONCE)
    assert upload(server, {"workshop.csv": WORKSHOP.read_bytes()})[1]["reading"]["is_complete"]
    by_state = sorted(runs, key=states().get, reverse=True)
    ends = [server.call("POST", f"/api/runs/{run}/stop")[1]["state"] for run in by_state]
    assert ends == ["failed"] * limits.MOST_WAITING_SOLVES + ["finished"] * limits.SOLVES_AT_ONCE


def test_a_client_that_goes_away_frees_its_place(server):
    body = json.dumps({"instance": SMALL, "solver": "patient", "time_limit": 300})
    head = f"Host: 127.0.0.1:{server.port}\r\nAuthorization: Bearer {server.token}\r\nContent-Length: {len(body)}"
    for _ in range(limits.SOLVES_AT_ONCE):
        with socket.create_connection(("127.0.0.1", server.port)) as client:
            client.sendall(f"POST /api/solve HTTP/1.1\r\n{head}\r\n\r\n{body}".encode())
            time.sleep(0.3)
    assert solve(server)[0] == 200


def test_the_description_lists_the_interface_alone(server):
    _, description = server.call("GET", "/openapi.json")
    runs = ["/api/runs", "/api/runs/{id}", "/api/runs/{id}/events", "/api/runs/{id}/stop"]
    plants = [f"/api/plants/{{id}}{rest}" for rest in ("", "/edits", "/plans", "/redo", "/undo")]
    assert sorted(description["paths"]) == ["/api/plants", *plants, *runs, "/api/solve"]
    assert description["components"]["schemas"]["Solve"]["properties"]["time_limit"]["maximum"] == 600


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGKILL", None)])
@pytest.mark.slow
def test_stopping_the_server_leaves_no_process(plugins, number, tmp_path):
    def is_alive(child):
        status = Path(f"/proc/{child}/stat")
        return status.exists() and status.read_text().rpartition(")")[2].split()[0] != "Z"

    environment = plugins.environment | {"TMPDIR": str(tmp_path)}
    with serving(env=environment, stderr=subprocess.PIPE) as server:
        events = server.events(start_patient(server)[1]["id"])
        next(kind for kind, _ in events if kind == "improved")
        children = server.children()
        server.process.send_signal(number)
        _, errors = server.process.communicate(timeout=60)
    wait_for(lambda: not any(map(is_alive, children)))
    assert len(children) == 2 and "Traceback" not in errors
    assert number == signal.SIGKILL or (server.process.returncode, os.listdir(tmp_path)) == (0, [])


def test_a_port_in_use_and_a_missing_extra_get_a_clear_error(server, cli, monkeypatch):
    ended = cli("serve", "--port", server.port, "--no-browser")
    assert ended.status == 2 and f"port {server.port} cannot be used: address already in use" in ended.err
    monkeypatch.setitem(sys.modules, "fastapi", None)
    ended = cli("serve")
    assert ended.status == 2 and 'pip install "taktik[web]"' in ended.err


def test_another_problem_is_solved_too(server):
    fleet = generated("fleet")
    status, result = solve(server, "min-volume", fleet.model_dump(mode="json"))
    assert status == 200 and taktik.check(fleet, result) == result["objective"]
