"""The summary rows of a project's table, which only add up the rows under them."""

import re
from collections.abc import Sequence
from itertools import pairwise

from taktik.sheets import INDEX, Book, folded, rough_number
from taktik.wording import listed
from taktik_scheduling.tables.columns import Shape
from taktik_scheduling.tables.matrix import plain_header
from taktik_scheduling.tables.roles import give, meant
from taktik_scheduling.tables.steps import Step

_YES = ("yes", "true", "1", "x", "ja", "oui", "si", "wahr")


def summary_rows(shape: Shape) -> dict[int, range]:
    """The rows under each summary row, by their indices."""
    depths = _depths(shape) if shape.is_project else []
    under = {}
    open_rows: list[int] = []
    for at, depth in enumerate([*depths, -1.0]):
        while open_rows and depths[open_rows[-1]] >= depth:
            if (row := open_rows.pop()) + 1 < at:
                under[row] = range(row + 1, at)
        open_rows.append(at)
    return under


def _depths(shape: Shape) -> Sequence[float]:
    table = shape.tasks
    for one in table.meaning("level"):
        if one.is_numeric and (one.told or "outline" in one.sense.words):
            give(one, "level")
            return [rough_number(cell) or 0 for cell in one.cells]
    ids = [one for one in [table["task"]] if one and plain_header(one) != "task"] + meant(table, "id")
    for one in meant(table, "outline") + ids:
        codes = [re.sub(r"\.0$", "", text or "") for text in one.texts]
        if any(later == f"{earlier}.1" for earlier, later in pairwise(codes)):
            return [code.count(".") - (code == "0") for code in codes]
    if flags := meant(table, "summary"):
        return [folded(text or "") not in _YES for text in flags[0].texts]
    for one in (one for one in (table["label"], table["task"]) if one and table.grid.separator is None):
        indents = [len(str(cell)) - len(str(cell).lstrip()) for cell in one.cells]
        if any(later - earlier > 1 for earlier, later in pairwise(indents)):
            return [indent // 2 for indent in indents]
    return []


def without_summaries(book: Book, steps: list[Step], under: dict[int, range]) -> list[Step]:
    """A link to or from a summary holds for each task under it."""
    by_row = {row[INDEX]: step for step in steps for row in step.rows}
    members = {
        by_row[row]: list(dict.fromkeys(by_row[at] for at in rows if at not in under)) for row, rows in under.items()
    }
    for summary, own in members.items():
        for step in own:
            step.links += [
                (earlier, link) for earlier, link in summary.links if not link or link.get("kind", "FS")[1] == "S"
            ]
    for step in steps:
        for earlier, link in step.links:
            kind = (link or {}).get("kind", "FS")
            if (earlier in members and kind[0] == "S") or (step in members and kind[1] == "F"):
                book.refuse(step.rows[0], "after", f"a link {kind} cannot hold for a summary row; link a task under it")
        step.links = [(member, link) for earlier, link in step.links for member in members.get(earlier, [earlier])]
    names = sorted(members, key=lambda step: step.rows[0][INDEX])
    book.note(f"The summary rows {listed(step.rows[0].get('label') or step.key for step in names)} are left out.")
    return [step for step in steps if step not in members]
