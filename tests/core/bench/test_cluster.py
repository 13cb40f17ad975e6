"""`bench --scheduler` against a real Dask scheduler and workers, on loopback."""

import json
import signal
import socket
import subprocess
import sys
import time

import pytest

import taktik
from support import SMALL, TAKTIK, wait_for, write_json

pytestmark = pytest.mark.cluster

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask(site):
    """Start a scheduler or a worker, in a folder that holds no instance."""
    processes, elsewhere = [], site.folder / "elsewhere"
    elsewhere.mkdir()

    def start(*arguments, **environment):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        processes.append(
            subprocess.Popen(command, cwd=elsewhere, env=site.environment | environment, stderr=subprocess.DEVNULL)
        )
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def scheduler(site, dask):
    """Its process and its address."""
    write_json(site.folder / "a.json", SMALL)
    contact = site.folder / "scheduler.json"
    process = dask("scheduler", "--port", "0", "--scheduler-file", str(contact))
    text = wait_for(lambda: contact.exists() and contact.read_text().endswith("}") and contact.read_text())
    return process, json.loads(text)["address"]


def test_lost_worker_is_retried_and_a_missing_plugin_is_an_error(site, dask, scheduler):
    _, address = scheduler
    began = site.folder / "began"
    # The doomed worker never finishes a run, so its run can only come from a retry.
    body = f"if os.environ.get('DOOMED'):\n    open({str(began)!r}, 'w'); time.sleep(500)\nrun.offer(in_line(instance))"
    site.add_solver("napper", "napper", body)
    worker = ["worker", address, "--nthreads", "1", "--no-nanny"]
    command = ["bench", "a.json", "--solver", "napper", "--time-limit", 500, "--scheduler", address, "-o", "r.jsonl"]

    doomed = dask(*worker, DOOMED="1")
    with site.start(*TAKTIK, *command, "--seeds", 6) as bench:
        try:
            wait_for(began.exists)
            dask(*worker)
            doomed.kill()
            _, err = bench.communicate(timeout=100)
        finally:
            bench.kill()
    runs = [json.loads(line) for line in (site.folder / "r.jsonl").read_text().splitlines()]
    assert bench.returncode == 0, err
    assert sorted((run["seed"], run["objective"]) for run in runs) == [(seed, 7) for seed in range(6)]

    dask(*worker, TAKTIK_DISABLE="napper")
    ended = site.taktik(*command, "--seeds", 5000)
    assert ended.status == 2 and "lacks the plugin 'scheduling.napper'" in ended.err


BREAKAGES = {
    "could not run heft on a.json: OSError: disk on fire": """
import taktik._bench.remote
def run(*_):
    raise OSError("disk on fire")
taktik._bench.remote.run = run
""",
    "cannot import Taktik (RuntimeError: half installed)": """
import sys
class Refusal:
    def find_spec(self, name, *_):
        if name == "taktik":
            raise RuntimeError("half installed")
sys.meta_path.insert(0, Refusal())
""",
    f"has Taktik 0.0.1, but this is {taktik.__version__}": "import taktik; taktik.__version__ = '0.0.1'",
}


def test_broken_worker_is_an_error_with_its_cause_and_costs_no_run(site, dask, scheduler):
    from distributed import Client

    _, address = scheduler
    with Client(address, set_as_default=False) as client:
        for number, (message, breakage) in enumerate(BREAKAGES.items()):
            (preload := site.folder / f"breakage{number}.py").write_text(breakage)
            worker = dask("worker", address, "--nthreads", "1", "--no-nanny", "--preload", str(preload))
            wait_for(client.nthreads)
            ended = site.taktik("bench", "a.json", "--solver", "heft", "--scheduler", address, "-o", "r.jsonl")
            assert ended.status == 2 and message in ended.err and "Traceback" not in ended.err
            assert (site.folder / "r.jsonl").read_text() == ""
            worker.kill()
            wait_for(lambda: not client.nthreads())


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
def test_ctrl_c_ends_the_wait_for_a_silent_scheduler(site, dask, scheduler):
    (process, address), began = scheduler, site.folder / "began"
    site.add_solver("napper", "napper", f"open({str(began)!r}, 'w'); time.sleep(500)")
    dask("worker", address, "--nthreads", "1", "--no-nanny")
    command = ["bench", "a.json", "--solver", "napper", "--time-limit", 500, "--scheduler", address, "-o", "r.jsonl"]
    with site.start(*TAKTIK, *command) as bench:
        try:
            wait_for(began.exists)
            process.send_signal(signal.SIGSTOP)
            time.sleep(1)  # by then it has asked the scheduler something
            bench.send_signal(signal.SIGINT)
            _, err = bench.communicate(timeout=30)
        finally:
            bench.kill()
    assert bench.returncode == 130 and "the same command resumes" in err and "Traceback" not in err


def test_unreachable_scheduler(site):
    write_json(site.folder / "a.json", SMALL)
    with socket.socket() as held:  # bound but not listening, so the port is ours and refuses
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        ended = site.taktik("bench", "a.json", "--solver", "heft", "--scheduler", address, "-o", "r.jsonl")
    assert ended.status == 2 and f"no Dask scheduler answers at {address}" in ended.err and "Traceback" not in ended.err
