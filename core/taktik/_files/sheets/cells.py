"""From a raw cell to the value of its column's kind."""

import datetime
import re
from collections.abc import Container, Iterable
from typing import Any

from taktik._files.sheets.escaping import NOTHING, split_names, unescaped
from taktik._files.sheets.grid import Unreadable, is_blank
from taktik._files.sheets.numbers import CellError, NumberReader, is_clock
from taktik.dates import Timescale, parse_date
from taktik.tables import Column
from taktik.wording import quoted

NUMERIC_KINDS = ("number", "time", "share")
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "on", "wahr", "vrai", "ja", "oui"), True),
    **dict.fromkeys(("false", "no", "n", "0", "off", "falsch", "faux", "nein", "non"), False),
}
_DATE = re.compile(r"\s*(\d{4}-\d\d?-\d\d?|\d\d?[./-]\d\d?[./-](\d{4}|\d\d))([ T].*)?\s*")
_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)")


def is_date(cell: object) -> bool:
    return isinstance(cell, datetime.date) or (isinstance(cell, str) and _DATE.fullmatch(cell) is not None)


def is_unreadable(cell: object) -> bool:
    return isinstance(cell, Unreadable) or (isinstance(cell, str) and _ERROR.fullmatch(cell) is not None)


def text_of(cell: object, in_csv: bool) -> str:
    """A name as it was typed, also where the spreadsheet took it for a number."""
    if isinstance(cell, str):
        return unescaped(cell, in_csv)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def plain_texts(cells: Iterable[Any]) -> list[str]:
    """Those that `text_of` would return as they are."""
    return [c for c in cells if type(c) is str and c[:1].isalnum() and c[-1].isalnum() and c not in NOTHING]


class CellReader:
    def __init__(
        self,
        numbers: NumberReader,
        in_csv: bool,
        names: Container[str] = (),
        has_plain_times: bool = False,
        timescale: Timescale | None = None,
    ) -> None:
        self._timescale = timescale
        self._numbers = numbers
        self._in_csv = in_csv
        self._names = names
        self._has_plain_times = has_plain_times

    def plain_values(self, cells: Iterable[Any], column: Column) -> dict[Any, Any]:
        """The values of the cells that need no reading, which in a long table are nearly all names."""
        if column.kind not in ("text", "names") or column.words:
            return {}
        texts = plain_texts(cells)
        if column.kind == "text":
            return dict(zip(texts, texts, strict=True))
        return {text: [text] for text in texts if text in self._names and "," not in text and ";" not in text}

    def value(self, cell: object, column: Column) -> Any:
        """None for an empty cell."""
        if isinstance(cell, Unreadable):
            raise CellError(cell.cause)
        optional = column.may_be_empty or not column.required
        if is_blank(cell):
            if optional:
                return None
            raise CellError("the cell is empty")
        text = text_of(cell, self._in_csv)
        if text.casefold() in column.words:
            return text.casefold()
        if optional and str(cell).strip() in NOTHING and (column.kind != "text" or text not in self._names):
            return None
        if column.kind == "text":
            return text
        if column.kind == "names":
            return split_names(text, self._names) or None
        if column.kind == "flag":
            if text.casefold() not in _FLAGS:
                raise CellError(f"{quoted(text)} must be yes or no")
            return _FLAGS[text.casefold()]
        if self._timescale is not None and is_date(cell):
            try:
                return self._timescale.number(cell if isinstance(cell, datetime.date) else parse_date(text))
            except ValueError as error:
                raise CellError(str(error)) from None
        if column.kind == "time" and is_clock(cell):
            return self._numbers.clock(cell, self._has_plain_times)
        return self._numbers.number(cell, is_share=column.kind == "share")
