"""Which rows count: not those that are ruled out or cancelled, not headings, and perhaps not repeated ones."""

from typing import NamedTuple

from taktik.sheets import Answer, Book, Field, Table, groups_of
from taktik.wording import counted, listed, quoted
from taktik_scheduling.tables.cells import outline_codes
from taktik_scheduling.tables.roles import INFO, NAMES, PLACES, REPORTS, TIMES, fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import state_named

Name = tuple[str | None, str]
"""A task's job or product, and one of its names."""


class Gone(NamedTuple):
    """What `--where`, `--skip-bad-rows` and the statuses have left out. Other rows may still name it."""

    jobs: set[str]
    tasks: set[Name]


def choose_rows(shape: Shape) -> Gone:
    book = shape.book
    _require_now_for_reports(book, shape)
    is_filtered = book.hints.where or book.bad_rows or any(table["status"] for table in shape.read)
    gone = _filter(book, shape) if is_filtered else Gone(set(), set())
    _drop_headings(book, shape)
    for table in (*shape.timed, *shape.tables["orders"]):
        _settle_repeats(book, table)
    return gone


def _filter(book: Book, shape: Shape) -> Gone:
    """An order that is left out takes its rows in all other tables with it."""
    columns = [field for table in (shape.tasks, *shape.tables["orders"]) for field in fields_with(table, "job")]
    jobs, tasks = [set(field.names.values()) for field in columns], _task_names(shape)
    book.filter_rows()
    _drop_by_status(book, shape.tasks, ["cancelled"])
    for table in shape.tables["orders"]:
        _drop_by_status(book, table, ["cancelled", "done"])
    gone = set().union(*(before - {*field.names.values()} for before, field in zip(jobs, columns, strict=True)))
    for table in shape.read if gone else ():
        if field := table["job"]:
            table.keep([at for at, name in enumerate(field.texts) if name not in gone])
    return Gone(gone, tasks - _task_names(shape))


def _require_now_for_reports(book: Book, shape: Shape) -> None:
    """A column may have been given its role by a flag, or by a saved reading."""
    for field in [field for table in shape.read for field in fields_with(table, *REPORTS)]:
        if "now" not in book.settings:
            field.role, field.is_carried = None, True
            if field.filled:
                message = (
                    f"{quoted(field.header)} is left out, and all is planned in full: progress needs the setting 'now'."
                )
                book.doubt(f"states of {field.address}", message, field.answer(INFO, "plan it all the same"))


def _drop_by_status(book: Book, table: Table, states: list[str]) -> None:
    if field := table["status"]:
        named = {text: state_named(text) for text in field.names.values()}
        for state in states:
            kept = [at for at, text in enumerate(field.texts) if named.get(text or "") != state]
            if count := len(table) - len(kept):
                book.note(f"Left out as {state}: {counted(count, 'row')} of {table.title}.")
                table.keep(kept)
        if unknown := [text for text, state in named.items() if state is None]:
            doubt_unknown_states(book, field, unknown)


def doubt_unknown_states(book: Book, field: Field, texts: list[str]) -> None:
    """Each is accepted by itself, so that a new one in next week's export is a doubt again."""
    names = {text: f"{field.header}={text}" for text in texts}
    book.settled += names.values()
    if unseen := [text for text in texts if names[text] not in book.hints.accept]:
        leaving = Answer("leave out such rows", tuple(("--where", f"{field.address}!={text}") for text in unseen))
        planning = Answer("they are open", tuple(("--accept", names[text]) for text in unseen))
        message = f"{listed(unseen)} under {quoted(field.header)} is no known status, so such rows are planned as open."
        book.doubt(f"states of {field.address}", message, planning, leaving)


def _task_names(shape: Shape) -> set[Name]:
    table = shape.tasks
    owners = owner.texts if (owner := table[shape.owner]) else [None] * len(table)
    columns = fields_with(table, "task", "label", "step") or fields_with(table, "job")
    return {(own, name) for field in columns for own, name in zip(owners, field.texts, strict=True) if name}


def _drop_headings(book: Book, shape: Shape) -> None:
    """Rows with no time, under which numbered rows follow. In a project's outline they are summaries, with links."""
    table = shape.tasks
    work = fields_with(table, *TIMES, *PLACES, "lead_time")
    is_timed_here = fields_with(table, *TIMES) and not shape.tables["alternatives"]
    if not is_timed_here or not all(len(field.filled) < len(field.distinct) for field in work):
        return
    idle = [at for at, row in enumerate(zip(*(field.texts for field in work), strict=True)) if not any(row)]
    outlines = [outline_codes(field.texts) for field in fields_with(table, "outline", "task", "step")]
    first = table.fields[0].texts

    def is_heading(at: int) -> bool:
        if any(codes[at] and codes[at + 1].startswith(f"{codes[at]}.") for codes in outlines):
            return not shape.is_project
        is_numbered = (first[at + 1] or "")[:1].isdigit() and not (first[at] or "").replace(".", "").isdigit()
        return is_numbered and len({field.texts[at] for field in table.fields} - {None}) == 1

    if headings := {at for at in idle if at + 1 < len(table) and is_heading(at)}:
        titles = (max((field.texts[at] or "" for field in table.fields), key=len) for at in sorted(headings))
        book.note(f"The headings {listed(titles)} are left out.")
        table.keep([at for at in range(len(table)) if at not in headings])


def repeated_rows(table: Table) -> list[list[int]]:
    """The indices of each set of rows that agree in every column with a role."""
    read = [field for field in table.fields if field.role]
    if not fields_with(table, *NAMES) or any(len(field.distinct) == len(table) for field in read):
        return []
    rows = list(zip(*(field.cells for field in read), strict=True))
    return [] if len(set(rows)) == len(rows) else [own for own in groups_of(rows).values() if len(own) > 1]


def _settle_repeats(book: Book, table: Table) -> None:
    """Rows that name one operation or one order are that once. Without a name, a job may well visit a machine twice."""
    repeats = repeated_rows(table)
    if not repeats:
        return
    is_named = bool(fields_with(table, "job") if table.kind == "orders" else fields_with(table, "task", "step"))
    later = {at for own in repeats for at in own[1:]}
    is_once = book.hints.repeats == "once" or (not book.hints.repeats and is_named)
    rows = " and ".join(str(table.row_numbers[at] + 1) for at in repeats[0][:2])
    fact = (
        f"{counted(len(later), 'row')} of {table.title} only repeat{'s' * (len(later) == 1)} another, as rows {rows} do"
    )
    outcome = "Such rows count once." if is_once else "Each of them counts."
    if book.hints.repeats:
        book.note(f"{fact}. {outcome}")
    else:
        answers = [
            Answer("they are one task, as when it stands once for each component", (("--repeats", "once"),)),
            Answer("each is work of its own", (("--repeats", "each"),)),
        ]
        book.doubt("repeats", f"{fact}. {outcome} --repeats says what is meant.", *answers)
    if is_once:
        _gather_info(table, repeats)
        table.keep([at for at in range(len(table)) if at not in later])


def _gather_info(table: Table, repeats: list[list[int]]) -> None:
    """The row that stays lists what its repeats have in the other columns."""
    for field in (field for field in table.fields if field.is_carried):
        cells = list(field.cells)
        for own in repeats:
            if len(texts := dict.fromkeys(filter(None, (field.texts[at] for at in own)))) > 1:
                cells[own[0]] = ", ".join(texts)
        field.replace(cells)
