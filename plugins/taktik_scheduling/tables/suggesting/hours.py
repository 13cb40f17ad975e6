"""Tells a table of breaks from one of overtime. They have the same columns, and the opposite meaning."""

from taktik.sheets import Answer, Book, Table
from taktik_scheduling.tables.suggesting.evidence import holds_text, sample
from taktik_scheduling.tables.vocabulary import sheet_named

HOURS = "hours"
"""The kind of a table of stretches of time, until it is known whether they are closed or open."""


def kind_of_hours(table: Table, named: str | None) -> str:
    """By the sheet's name, or else by the words in its headers and cells."""
    texts = [text for field in table.fields for text in (field.header, *(sample(field) if holds_text(field) else ()))]
    kinds = {"breaks" if kind == "absences" else kind for kind in map(sheet_named, texts)}
    said = {kind for kind in ("breaks", "overtime") if kind in kinds}
    if named in ("breaks", "overtime"):
        return HOURS if named == "breaks" and "overtime" in said else named
    return said.pop() if len(said) == 1 else HOURS


def ask_about_hours(book: Book, table: Table) -> None:
    kinds = {"breaks": "they are closed, as for repairs or leave", "overtime": "they are open, on top of the shifts"}
    kinds |= {"shifts": "they are a roster, in place of weekly shifts"} if table.meaning("date") else {}
    answers = [Answer(meaning, (("--column", f"{kind}={table.name}:"),)) for kind, meaning in kinds.items()]
    text = f"{table.title} holds stretches of time. Are they closed or open? If it has both, give each a sheet."
    book.ask(text, *answers, table.ignored(), place=table.place())
