"""CSV text to a grid, and rows to CSV bytes."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from itertools import islice

from taktik._errors import Fault, InputError
from taktik._tables.escaping import escaped
from taktik._tables.grid import Grid
from taktik.dates import date_text
from taktik.fields import MOST_RECORDS
from taktik.views import Cell

MOST_ROWS = 4 * MOST_RECORDS
_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_FENCED = re.compile(r"```\w*\n(.*\n)```\s*", re.DOTALL)
_NEEDS_QUOTES = re.compile(r'[,;\t"\n|]')
_SAMPLE_ROWS = 200
_LONGEST_CELL = 10**8


def csv_grid(text: str, name: str, fit: Callable[[Grid], float]) -> Grid:
    """Split at the separator that the file declares, or else at the one under which a header fits best."""
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    if fenced := _FENCED.fullmatch(text):  # as copied from a chat or a wiki
        text = "\n" + fenced[1]
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        opening = text[:1_000_000]

        def merit(separator: str) -> tuple[float, int]:
            rows = list(islice(_reader(opening, separator), _SAMPLE_ROWS))
            widths = Counter(len(row) for row in rows if len(row) > 1)
            return fit(Grid(name, rows, separator)) if widths else 0, max(widths.values(), default=0)

        present = [separator for separator in _SEPARATORS if separator in opening] or [","]
        separator = max(present, key=merit) if len(present) > 1 else present[0]
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"the table has more than the limit of {MOST_ROWS:,} rows")
    # A quote that is never closed would swallow all later rows in silence; it swallows this mark too.
    rows = list(_reader(text.removesuffix("\n") + "\n\x01", separator))
    if rows.pop() != ["\x01"]:
        place = Grid(name, ()).place(len(rows))
        raise InputError(Fault("a quotation mark is never closed; is the file cut short?", place=place))
    return Grid(name, rows, separator)


def _reader(text: str, separator: str) -> Iterable[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def csv_bytes(rows: Iterable[Sequence[Cell]], exact: bool = False, separator: str = ",") -> bytes:
    text = "".join(separator.join(_field(cell, exact) for cell in row) + "\r\n" for row in rows)
    # Excel needs the mark to see UTF-8; plain ASCII goes without, for the sake of scripts.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _field(cell: Cell, exact: bool) -> str:
    if cell is None or isinstance(cell, bool):
        return {None: "", True: "yes", False: "no"}[cell]
    if not isinstance(cell, str):
        return date_text(cell) if isinstance(cell, datetime) else str(cell)
    text = escaped(cell, in_csv=True, exact=exact)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
