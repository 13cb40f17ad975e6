"""The text of a grid's cell, and the value that it stands for."""

import re
from collections.abc import Collection, Sequence
from typing import Any, Literal

from taktik.sheets import CellError, TypedCells, joined, split_names, weekdays_in
from taktik.wording import figure, quoted
from taktik_scheduling.desk.draft import Draft
from taktik_scheduling.model.values import DAYS

Kind = Literal["text", "names", "number", "time", "times", "moment", "dates", "clock", "days", "flag", "amounts"]

_WITH_AMOUNT = re.compile(r"(.*?)\s*(?:[×*:=]|\sx\s)\s*(\d[\d.,]*)")
_MAY_BE_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,])")


class Cells:
    """Reads what a planner types or pastes as the tables of a file are read."""

    def __init__(self, draft: Draft, texts: Sequence[str] = ()) -> None:
        self._draft, self._typed = draft, TypedCells(texts, draft.axis.time_unit)

    def text(self, value: Any, kind: Kind) -> str:
        if value is None:
            return ""
        if kind in ("text", "clock"):
            return str(value)
        if kind in ("names", "days", "dates"):
            return joined(value)
        if kind == "moment":
            return self._draft.text(value) if value != 0 else ""
        if kind == "amounts":
            return "; ".join(joined([name]) + f" × {_figure(amount)}" * (amount != 1) for name, amount in value.items())
        if kind == "times":
            return "; ".join(map(_figure, value if len(set(value)) > 1 else value[:1]))
        return ("yes" if value else "no") if kind == "flag" else _figure(value)

    def value(self, text: str, kind: Kind, known: Collection[str] = ()) -> Any:
        """None for an empty cell. A `CellError` says what is wrong."""
        if not (text := text.strip()):
            return None
        if kind in ("number", "time", "times"):
            _require_one_reading(text)
        if kind == "text":
            return text if text in known else self._typed.value(text, kind)
        if kind == "names":
            return split_names(text, known)
        if kind in ("times", "dates"):
            parts = re.split(";|, ", text) if kind == "dates" else text.split(";")
            return [self._typed.value(part.strip(), "time" if kind == "times" else "moment") for part in parts]
        if kind == "amounts":
            return dict(self._amount(part.strip(), known) for part in re.findall(r'(?:"(?:[^"\\]|\\.)*"|[^;])+', text))
        if kind == "days":
            if (days := weekdays_in(text)) is None:
                raise CellError(f"{quoted(text)} is no list of days, such as mon-fri or sat, sun")
            return [DAYS[day] for day in days]
        return self._typed.value(text, kind)

    def _amount(self, text: str, known: Collection[str]) -> tuple[str, float]:
        found = None if text in known else _WITH_AMOUNT.fullmatch(text)
        if len(names := split_names(found[1] if found else text, known)) != 1:
            raise CellError(f"{quoted(text)} is not one name with its amount; write them as in: operator; crane × 2")
        return names[0], self.value(found[2], "number") if found else 1


def _require_one_reading(text: str) -> None:
    """A file's other numbers tell its decimal mark, but a cell stands alone."""
    if found := _MAY_BE_THOUSANDS.search(text):
        raise CellError(f"{quoted(text)} can be read in two ways; write {found[0].replace('.', '')} or {found[0]}0")


def _figure(value: float) -> str:
    return (text := figure(value)) + "0" * bool(_MAY_BE_THOUSANDS.fullmatch(text))
