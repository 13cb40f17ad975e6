"""Works the desk in a browser by its labels, as a person would."""

import re

import taktik

_PATIENCE = int(__import__("os").environ.get("PAT", 60))

_DROP = """files => {
    const dropped = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dropped.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer: dropped, bubbles: true}));
}"""
_PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""
_TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Planner:
    def __init__(self, context, desk, plant=""):
        """`plant` is its path under /api."""
        self.desk, self.page = desk, context.new_page()
        self.page.set_viewport_size({"width": 1366, "height": 768})
        self.page.set_default_timeout(1000 * _PATIENCE)
        self._visit(plant.replace("/api", "#"))

    def _visit(self, place):
        self.page.goto("about:blank")
        self.page.goto(self.desk.server.address + place)
        self.wait()

    def restart(self):
        """Kill the server, start another, and come back to the same place."""
        self.desk.restart()
        self._visit("#" + self.page.url.partition("#")[2])

    @property
    def plant(self):
        return "/api/plants/" + self.page.url.partition("#")[2].split("/")[2]

    @property
    def stored(self):
        return self.desk.server.must("GET", self.plant)

    @property
    def rows(self):
        """The stored plan, by task. It must be valid for the stored shop."""
        stored = self.stored
        taktik.check(stored["instance"], stored["result"])
        return {
            row["task"]: (row["machine"], row["start"], row["end"]) for row in stored["result"]["solution"]["tasks"]
        }

    @property
    def front(self):
        """The open dialog, or else the page."""
        dialogs = self.page.locator("dialog[open]")
        return dialogs.last if dialogs.count() else self.page.locator("body")

    def press(self, name):
        self.front.get_by_role("button", name=re.compile(f"^{re.escape(name)}".replace("/", r"\/"))).first.click()

    def wait(self):
        while True:
            self.page.locator("body:not(.is-busy)").wait_for()
            self.page.evaluate(_TWO_FRAMES)
            if not self.page.locator("body.is-busy").count():
                return

    def do(self, name):
        self.press(name)
        self.wait()

    def freeze(self):
        """As a window in the background, it no longer asks what is new."""
        self.page.evaluate("Object.defineProperty(document, 'hidden', {value: true})")

    def go(self, link):
        self.page.get_by_role("link", name=link, exact=True).click()
        self.wait()

    def open(self, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.press("Fresh export" if "/plants/" in self.page.url else "Open files")
        chooser.value.set_files(paths)
        self.wait()

    def drop(self, files):
        self.page.evaluate(_DROP, files)

    def fill(self, **values):
        """By the labels, with underscores for spaces. A menu takes a value or a text."""
        for label, value in values.items():
            field = self.front.get_by_label(label.replace("_", " "), exact=True).locator("visible=true").first
            is_menu = field.evaluate("field => field.tagName") == "SELECT"
            field.select_option(value) if is_menu else field.fill(value)

    def download(self, name, path):
        with self.page.expect_download() as started:
            self.press(name)
        started.value.save_as(path)
        return path

    def choose(self, task):
        """Returns the middle of its bar on the screen, and the bar's width and height."""
        search = self.page.get_by_label("Find", exact=True)
        self.page.locator("canvas").press("Escape")
        search.press_sequentially(task)
        search.press("Enter")
        search.clear()
        self.page.evaluate(_TWO_FRAMES)
        canvas = self.page.locator("canvas")
        x, y, width, height = map(float, canvas.get_attribute("data-selection").split())
        corner = canvas.bounding_box()
        return corner["x"] + x + width / 2, corner["y"] + y + height / 2, width, height

    def drag(self, task, widths=0, rows=0):
        """Returns as soon as it is dropped."""
        x, y, width, height = self.choose(task)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + widths * (width + 1), y + rows * (height + 7), steps=4)
        self.page.mouse.up()

    def cell(self, grid, row, column):
        """Rows count from 1."""
        cells = self.page.get_by_role("grid", name=grid, exact=True)
        at = cells.get_by_role("columnheader").all_text_contents().index(column)
        return cells.locator(f"[aria-rowindex='{row + 1}'] > div").nth(at)

    def type(self, grid, row, column, keys):
        """A tab goes to the next cell, and a line break enters."""
        self.cell(grid, row, column).click()
        for part in re.split("([\t\n])", keys):
            self.page.keyboard.press("Tab") if part == "\t" else self.page.keyboard.type(part)
        self.wait()

    def paste(self, grid, row, column, text):
        self.cell(grid, row, column).click()
        self.page.evaluate(_PASTE, text)
        self.wait()

    def text(self, selector="body"):
        return self.page.locator(selector).first.inner_text()

    @property
    def headline(self):
        return self.text(".headline")

    @property
    def failure(self):
        return self.page.locator("#failure").text_content()
