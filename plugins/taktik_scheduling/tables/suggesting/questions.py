"""Asks where the time, the machine, the job or the order of the tasks rests on weak evidence, or is missing."""

import math
import statistics

from taktik.sheets import ASIDE, Answer, Book, Field, Table, folded, rough_number
from taktik.wording import listed, quoted, unknown
from taktik_scheduling.tables.roles import IGNORE, INFO, KINDS, ROLES, TIMES, fields_with
from taktik_scheduling.tables.shape import LAYOUTS, Matrix, Shape
from taktik_scheduling.tables.suggesting.evidence import SAMPLE, holds_dates, is_derived, is_size, numbers_in, untold
from taktik_scheduling.tables.suggesting.matrix import KEYS, NO_MACHINES, names_machines, task_headers
from taktik_scheduling.tables.suggesting.resolver import Suggestion
from taktik_scheduling.tables.vocabulary import HEADER_WORDS, plain_header, plant_meaning

_MOST_OFFERS = 6
_CALLED = {
    "job": "the order",
    "after": "what comes first",
    "before": "what follows",
    "machines": "a list of machines",
    "unit_time": "the time for each piece",
}
_LAYOUT_MEANINGS = {
    "flow": "each {each} passes through all the {others} in order",
    "wide": "each {each} runs on one of the {others}",
    "job-shop": "each {each} passes through the machines that are named for it",
}
_HOURS_IN = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1, "days": 24, "weeks": 168}
_LONGEST_USUAL_HOURS = 200


def shown(field: Field) -> str:
    return f"{quoted(field.header)} ({', '.join(field.samples)})" if field.samples else quoted(field.header)


def ask_about(suggestion: Suggestion) -> None:
    shape, book = suggestion.shape, suggestion.shape.book
    if book.hints.layout not in (None, *LAYOUTS):
        book.fault(unknown("layout", book.hints.layout, LAYOUTS), "--layout")
    _refuse_misplaced(book, suggestion)
    if not len(shape.tasks):
        kept = " that --where keeps" if book.hints.where else ""
        book.fault(f"{shape.tasks.title} has a header, but no rows of tasks{kept}", shape.tasks.place())
    book.stop()
    for matrix in shape.matrices.values():
        _ask_about_matrix(book, matrix)
    if not any(fields_with(table, *TIMES) for table in shape.timed):
        _ask_for_time(suggestion, shape.timed[0])
    for table in shape.read:
        for field in (field for field in table.fields if suggestion.is_asked(table, field)):
            _ask_for_role(suggestion, table, field)
    for table in shape.timed if not book.reading.questions else ():
        _ask_about_quantities(shape, table)
    _ask_for_machines(shape)
    book.stop()


def _refuse_misplaced(book: Book, suggestion: Suggestion) -> None:
    """A header may stand in several sheets, of which one takes the role."""
    used = {folded(field.header) for field in suggestion.taken}
    for table in suggestion.shape.read:
        for field in table.fields:
            is_placed = field.told in ROLES and ROLES[field.told].stands_in(table)
            if is_placed and field not in suggestion.taken:
                book.warn(f"only one column can be the {field.told}, so {quoted(field.header)} is left out")
            if field.told not in (None, IGNORE) and not is_placed and folded(field.header) not in used:
                cause = f"{table.title} holds {table.role}, which have no role {quoted(field.told)}"
                advice = f"; --column KIND={table.name}: gives it another kind of {listed(KINDS, 20)}"
                book.fault(cause + advice * (len(book.tables) > 1), table.place(None, field))


def _ask_for_role(suggestion: Suggestion, table: Table, field: Field) -> None:
    shape, offer = suggestion.shape, suggestion.taken[field]
    rivals = suggestion.rivals(table, field)[: _MOST_OFFERS - 1]
    called, answers = _CALLED.get(offer.role, f"the {offer.role}"), []
    for column in (field, *rivals):
        is_open = offer.role in TIMES and suggestion.is_guess(field)
        role = next(own.role for own in suggestion.offers[column] if own.role in TIMES) if is_open else offer.role
        as_role = column.answer(role, f"{quoted(column.header)} is {_CALLED.get(role, f'the {role}')}")
        answers += _as_time(shape, table, column) if role == "duration" else [as_role]
    if not suggestion.is_guess(field):
        text = f"each of {', '.join(map(shown, (field, *rivals)))} could be {called}. Which is it?"
    elif offer.role in TIMES:
        text = f"{_missing_time(table)}. {shown(field)} may hold the times. Which column does?"
        answers += _as_matrix(suggestion, table)
    else:
        text = f"{shown(field)} may be {called}, since {offer.reason}. What is it?"
        answers += [field.answer("before", f"it is {_CALLED['before']}")] if offer.role == "after" else []
        answers.append(field.ignored())
        answers += _machine_counts() if offer.role in ("machine", "machines") and not shape.has_links else []
    shape.book.ask(text, *answers, place=table.place(None, field))


def _as_matrix(suggestion: Suggestion, table: Table) -> list[Answer]:
    columns = [field for field in table.fields if any(own.role == "machine_time" for own in suggestion.offers[field])]
    return layout_answers(["flow", "wide"], is_turned=False) if len(columns) > 1 else []


def layout_answers(names: list[str], is_turned: bool) -> list[Answer]:
    each, others = ("column", "rows") if is_turned else ("row", "columns")
    return [Answer(_LAYOUT_MEANINGS[name].format(each=each, others=others), (("--layout", name),)) for name in names]


def _missing_time(table: Table) -> str:
    near = [
        hint
        for field in table.fields
        if not field.meaning and "did you mean" in (hint := unknown("column", field.header, ["duration"]))
    ]
    return "; ".join(["no header names a time, so 'duration' is missing", *near[:1]]).removesuffix("?")


def _ask_for_time(suggestion: Suggestion, table: Table) -> None:
    shape = suggestion.shape
    numbers = [field for field in table.fields if field.is_numeric and not field.told and not holds_dates(field)]
    numbers = [field for field in numbers if not suggestion.is_guess(field)]
    likely = [field for field in numbers if not field.role or field.role.name == "quantity"] or numbers[1:]
    likely.sort(key=lambda field: field.role is None)
    answers = [answer for field in likely[:_MOST_OFFERS] for answer in _as_time(shape, table, field)]
    cause = _missing_time(table)
    if answers:
        shape.book.ask(f"{cause}. Which is the duration?", *answers, place=table.place())
    else:
        shape.book.fault(
            f"{cause}; {table.found()}. If one holds the times, give --column duration=HEADER", table.place()
        )
        shape.book.stop()


def _quantities(shape: Shape) -> list[Field]:
    return [field for table in (shape.tasks, *shape.tables["orders"][:1]) for field in fields_with(table, "quantity")]


def _several(shape: Shape) -> list[Field]:
    return [field for field in _quantities(shape) if any(rough_number(cell) != 1 for cell in field.filled)]


def _as_time(shape: Shape, table: Table, field: Field) -> list[Answer]:
    """For the whole lot, and where there is a quantity, for each piece too. The likelier comes first."""
    quantities = [other for other in _several(shape) if other is not field]
    if not quantities or table["unit_time"] or table["rate"]:
        return [field.answer("duration", f"{quoted(field.header)} is the duration")]
    answers = [
        field.answer("unit_time", f"{quoted(field.header)} is the time for each piece"),
        field.answer("duration", f"{quoted(field.header)} is the time for the whole lot"),
    ]
    return answers if _is_for_each_piece(field, quantities[0]) else answers[::-1]


def _is_for_each_piece(time: Field, quantity: Field) -> bool:
    """The time for a lot grows with its quantity, and times that quantity it is absurdly long."""
    times, amounts = numbers_in(time), numbers_in(quantity)
    if time.grid is not quantity.grid or not times or not amounts:
        return time.grid is not quantity.grid
    if len(times) == len(amounts) > 4 and len(set(times)) > 1 < len(set(amounts)):
        ranks = [[sorted(numbers).index(number) for number in numbers] for numbers in (times, amounts)]
        if statistics.correlation(*ranks) > 0.4:
            return False
    hours = statistics.median(times) * _HOURS_IN.get(time.unit or "minutes", 24)
    return hours < 1 and hours * statistics.median(amounts) < _LONGEST_USUAL_HOURS


def _ask_about_quantities(shape: Shape, table: Table) -> None:
    book, several = shape.book, _several(shape)
    duration, each = table["duration"], table["unit_time"] or table["rate"]
    is_open = duration is not None and not duration.told
    if len(several) > 1:
        pairs = (several, several[::-1])
        answers = [other.answer(INFO, f"it is {quoted(field.header)}") for field, other in pairs]
        lots = (field for field in several if plant_meaning(field) == "lot_size")
        answers += [field.answer("lot_size", f"{quoted(field.header)} splits the orders into lots") for field in lots]
        book.ask(f"both {shown(several[0])} and {shown(several[1])} are quantities. Which counts?", *answers)
    elif table["machine_time"]:
        for field in (field for field in several if not field.told):
            answers = [
                field.answer("quantity", "they are for each piece"),
                field.answer(INFO, "they are for the whole row"),
            ]
            book.ask(f"there is a quantity, {shown(field)}. Are the times for each piece?", *answers)
    elif duration and is_open and each and ("total" in duration.sense.words or _is_product(table)):
        answers = [duration.answer(INFO, "it sums them up"), duration.answer("duration", "it comes on top of them")]
        book.ask(f"how does {shown(duration)} relate to the times for each piece?", *answers)
    elif duration and is_open and not each and several and duration.meaning != "lot_time":
        text = f"there is a quantity, {shown(several[0])}. Is {shown(duration)} for each piece?"
        book.ask(text, *_as_time(shape, table, duration), place=table.place(None, duration))
    elif each and not _quantities(shape):
        _ask_for_quantity(shape, table, each)


def _ask_for_quantity(shape: Shape, table: Table, each: Field) -> None:
    columns = [field for own in (*shape.tables["orders"], table) for field in untold(own)]
    numbers = [field for field in columns if field.is_numeric and not field.meaning and "quantity" in field.candidates]
    numbers.sort(key=lambda field: field.candidates.index("quantity") - (field.sense.meaning == "quantity"))
    if not numbers:
        text = f"{quoted(each.header)} is for each piece, but no column is a quantity, so each task makes one"
        return shape.book.warn(text)
    answers = [field.answer("quantity", f"it is {shown(field)}") for field in numbers[:_MOST_OFFERS]]
    single = Answer("each task makes one piece", tuple(field.ignored().flags[0] for field in numbers))
    shape.book.ask(f"{shown(each)} is for each piece. Which column is the quantity?", *answers, single)


def _is_product(table: Table) -> bool:
    """Whether the duration is just the time for all pieces, with or without the setup."""
    columns = [table[role] for role in ("duration", "unit_time", "quantity", "setup")]
    cells = [field.cells[:SAMPLE] if field else [0] * len(table) for field in columns]
    rows = [[rough_number(cell) or 0 for cell in row] for row in zip(*cells, strict=False)]
    return any(row[0] for row in rows) and any(
        all(math.isclose(total, each * count + setup * share, rel_tol=0.01) for total, each, count, setup in rows)
        for share in (0, 1)
    )


def _machine_counts() -> list[Answer]:
    counts = {1: "one machine does them all", 3: "three identical machines, or any other number", 0: "they need none"}
    return [Answer(meaning, (("--set", f"machines={count}"),)) for count, meaning in counts.items()]


def _ask_for_machines(shape: Shape) -> None:
    is_bound = shape.has_machines or shape.has_links or fields_with(shape.tasks, "needs", "amount")
    if not (is_bound or shape.tables["needs"] or shape.tables["machines"] or "machines" in shape.book.settings):
        text = f"the column 'machine' is missing; {shape.tasks.found()}. How many machines share these tasks?"
        shape.book.ask(text, *_machine_counts(), place=shape.tasks.place())


def _ask_about_matrix(book: Book, matrix: Matrix) -> None:
    table, layout, named = matrix.table, book.hints.layout, task_headers(matrix.table)
    _refuse_odd_matrix(book, matrix)
    for field in table.fields:
        if field.is_numeric and field.meaning and not field.told and field not in matrix.times:
            _ask_if_machine(book, matrix, field)
    is_wide = named or book.hints.reading or any(field.told == "task" for field in table.fields)
    if not layout and (matrix.machines or not is_wide):
        offered = (
            (["job-shop"] if matrix.machine_table else ["job-shop", "wide"]) if matrix.machines else ["flow", "wide"]
        )
        answers = layout_answers(offered, matrix.is_turned)
        if not matrix.machines and not names_machines(matrix.times):
            answers += [
                field.answer("duration", f"{quoted(field.header)} is the duration") for field in matrix.times[:4]
            ]
        text = f"the columns {listed(field.header for field in matrix.times)} hold times. How are they meant?"
        book.ask(text, *answers, place=table.place())
    book.note(f"The layout is {matrix.layout}.")


def _refuse_odd_matrix(book: Book, matrix: Matrix) -> None:
    table, other = matrix.table, matrix.machine_table
    if book.hints.layout == "job-shop" and not matrix.machines:
        cause = "the layout job-shop needs a second matrix with each cell's machine; --column machine=SHEET: names it"
        book.fault(cause, table.place())
    if (matrix.machines or other) and (len(matrix.machines) != len(matrix.times) or len(other or table) != len(table)):
        book.fault(
            f"the machines must have the rows and columns of the times in {table.title}", (other or table).place()
        )
    for field in untold(table):
        if not field.has_header and field.is_numeric and field is not table.fields[0]:
            book.fault("this cell has no header above it", table.place(field.cells.index(field.filled[0]), field))
    headers = [field.header for field in matrix.times]
    for header in {header for header in headers if headers.count(header) > 1}:
        book.fault(f"the header {quoted(header)} is used twice", table.place())


def _ask_if_machine(book: Book, matrix: Matrix, field: Field) -> None:
    """For a column of numbers whose header has a meaning, but could also be the name of a machine or a person."""
    table, as_machine = matrix.table, field.answer("machine_time", "it is a machine")
    is_key = field.meaning in KEYS and (field.at < matrix.times[0].at or field.meaning != "process")
    is_role = field.meaning in (*NO_MACHINES, "rank") and plain_header(field.header) not in HEADER_WORDS["stations"]
    is_old_plan = field.meaning in ("start", "end") and table.meaning("start") and table.meaning("end")
    is_sum = field.meaning in ("derived", "lot_time") and is_derived(field, matrix.times)
    if field.meaning in (ASIDE, "ordered") or is_old_plan or is_sum:
        book.warn(f"{quoted(field.header)} is taken for no machine; if it is one, give {as_machine.paste}")
    elif not (is_key or is_role or field.meaning == "measure" or is_size(field, table) or field is table.fields[0]):
        roles = [field.answer(field.role.name, f"it is the {field.role.name}")] if field.role else []
        text = f"is {shown(field)} a machine?"
        book.ask(text, as_machine, *roles, field.ignored(), place=table.place(None, field))
