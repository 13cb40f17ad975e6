"""A running `taktik serve`, as a program and as a browser sees it."""

import contextlib
import http.client
import json
import re
import shutil
import subprocess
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

    def children(self):
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(number) for path in lists for number in path.read_text().split()]


@contextlib.contextmanager
def serving(**options):
    command = [*TAKTIK, "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", **options) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert program, "this needs Chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


class Planner:
    """Works the page by its labels, as a person would."""

    def __init__(self, browser, server):
        self.page = browser.new_page(viewport={"width": 1440, "height": 940})
        self.page.set_default_timeout(1000 * _PATIENCE)
        self.page.goto(server.address)
        self.page.get_by_text("Open", exact=True).first.wait_for()
        self.plan = self.page.frame_locator("iframe:visible")

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def wait(self):
        self.page.locator("body:not(.is-busy)").wait_for()

    def do(self, name):
        self.press(name)
        self.wait()

    def open(self, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.press("Open files")
        chooser.value.set_files(paths)
        self.wait()

    def fill(self, **values):
        """By the labels, with underscores for spaces."""
        for label, value in values.items():
            field = (
                self.page.get_by_label(re.compile(rf"^\s*{label.replace('_', ' ')}\b")).locator("visible=true").first
            )
            is_choice = field.evaluate("field => field.tagName") == "SELECT"
            field.select_option(label=value) if is_choice else field.fill(value)

    def download(self, name, path):
        with self.page.expect_download() as started:
            self.press(name)
        started.value.save_as(path)
        return path

    def bar(self, task):
        return self.plan.locator(f"svg[aria-label=Schedule] .bar[data-label={json.dumps(task)}]")

    def drag(self, task, right=0, lanes_down=0):
        box, mouse = self.bar(task).bounding_box(), self.page.mouse
        x, y = box["x"] + min(box["width"] / 2, 20), box["y"] + box["height"] / 2
        mouse.move(x, y)
        mouse.down()
        mouse.move(x + right, y + lanes_down * box["height"] * 1.2, steps=4)
        mouse.up()
        self.wait()

    @property
    def answer(self):
        """With its details unfolded."""
        header = self.plan.locator("header")
        return "\n".join([header.inner_text(), *header.locator("details p").all_text_contents()])

    @property
    def failure(self):
        return self.page.locator("#failure").text_content()
