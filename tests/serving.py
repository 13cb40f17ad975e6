"""A running `taktik serve`, as a program and as a browser sees it."""

import contextlib
import http.client
import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from support import TAKTIK

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_PATIENCE = 120


class Server:
    def __init__(self, process):
        self.process, self.first_line = process, process.stdout.readline()
        found = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=(\S+)", self.first_line)
        self.address, self.port, self.token = found[0], int(found[1]), found[2]

    def open(self, method, path, body=None, **headers):
        """The response, not yet read. A header that is None is left out."""
        headers = {"Authorization": f"Bearer {self.token}"} | {k.replace("_", "-"): v for k, v in headers.items()}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=_PATIENCE)
        content = json.dumps(body) if isinstance(body, dict | list) else body
        connection.request(method, path, content, {name: text for name, text in headers.items() if text is not None})
        return connection.getresponse()

    def call(self, method, path, body=None, **headers):
        with self.open(method, path, body, **headers) as response:
            return response.status, json.loads(response.read())

    def events(self, run):
        with self.open("GET", f"/api/runs/{run}/events") as response:
            for line in response:
                if line.startswith(b"event: "):
                    yield line[7:].decode().strip(), json.loads(next(response)[6:])

    def must(self, method, path, body=None):
        status, answer = self.call(method, path, body)
        assert status < 300, answer
        return answer

    def new_plant(self, instance, name="plant", **fields):
        """Its path."""
        return f"/api/plants/{self.must('POST', '/api/plants', {'name': name, 'instance': instance, **fields})['id']}"

    def edit(self, plant, *edits):
        """At its latest revision."""
        return self.must("POST", f"{plant}/edits", {"revision": self.revision(plant), "edits": edits})["revision"]

    def revision(self, plant):
        return next(one["revision"] for one in self.must("GET", "/api/plants") if plant.endswith(one["id"]))

    def ended(self, run):
        list(self.events(run["id"]))
        return self.must("GET", f"/api/runs/{run['id']}")

    def plan(self, plant, **wish):
        return self.ended(self.must("POST", f"{plant}/plans", {"time_limit": 5, **wish}))

    def children(self):
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(number) for path in lists for number in path.read_text().split()]


@contextlib.contextmanager
def serving(data=None, port=0, **options):
    """Without `data`, on a store of its own."""
    with tempfile.TemporaryDirectory() as own:
        command = [*TAKTIK, "serve", "--port", str(port), "--no-browser", "--data", data or own]
        with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", **options) as process:
            try:
                yield Server(process)
            finally:
                process.terminate()


class Desk(contextlib.ExitStack):
    """A store, and the server that is running on it."""

    def __init__(self, data):
        super().__init__()
        self.data, self.server = data, self.enter_context(serving(data))

    def restart(self):
        """After a kill, on the same port."""
        self.server.process.kill()
        self.close()
        self.server = self.enter_context(serving(self.data, self.server.port))


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert program, "this needs Chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)
