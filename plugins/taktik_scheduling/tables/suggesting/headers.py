"""Detectors that look at one column: at what the user told, at its header, and at whether its cells agree."""

import re
from collections.abc import Iterator
from itertools import pairwise

from taktik.sheets import NO_NAMES, WEEKDAY_NAMED, Field, Table, folded, seconds_of_day
from taktik_scheduling.tables.cells import CARRIED_HEADER
from taktik_scheduling.tables.roles import INFO, ROLES, TIMES, Role, fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.suggesting import evidence
from taktik_scheduling.tables.suggesting.evidence import holds_dates, holds_numbers, meant, untold
from taktik_scheduling.tables.suggesting.offers import GUESS, HEADER, HINT, LIKELY, PROVED, TOLD, Offer
from taktik_scheduling.tables.vocabulary import HEADER_WORDS, VOCABULARY, is_headed, plant_meaning, weight_named

_NEXT_MEANING = 4
# These take a column only if it is not the machine.
_SECOND_CHOICES, _SECOND_CHOICE = ("centre", "needs"), 67
# Under these headers text is a fault of the cell, and no sign of another meaning.
_BELIEVED = ("setup", "quantity", "wait", "max_wait", "unit_time", "weight")
_MOMENTS = ("release", "due", "deadline", "actual_start", "actual_end", "pinned_start")


def told(table: Table, shape: Shape) -> Iterator[Offer]:
    """Of two columns that are told one role, the later flag's has it."""
    for field in table.fields:
        if field.told in ROLES and ROLES[field.told].stands_in(table):
            flags = enumerate(shape.book.hints.columns)
            turns = [
                at for at, (role, header) in flags if role == field.told and folded(field.header) in folded(header)
            ]
            yield Offer(field, field.told, TOLD + 2 * max(turns, default=0), "it was told")


def by_meaning(table: Table, shape: Shape) -> Iterator[Offer]:
    """A role that was told for another table's column of this header counts as its meaning."""
    fields = [field for field in table.free if field.told not in ROLES or not ROLES[field.told].stands_in(table)]
    for role in (role for role in ROLES.values() if role.stands_in(table)):
        is_second_choice = role.name in _SECOND_CHOICES and table in shape.timed
        for rank, meaning in enumerate(role.meanings(table)):
            strength = (_SECOND_CHOICE if is_second_choice else HEADER) - _NEXT_MEANING * rank
            for field in (field for field in fields if field.meaning == meaning and _suits(field, role, table)):
                if objection := _objection(field, role, table) or _lacks_now(field, role, table, shape):
                    yield Offer(field, role.name, HINT + 3, objection)
                else:
                    yield Offer(field, role.name, strength + _among_equals(field, role, table), "its header says so")


def _suits(field: Field, role: Role, table: Table) -> bool:
    """A header that spells the role is believed, so that each bad cell is reported."""
    kind = role.column(table).kind
    if role.name == "priority":
        return any(map(weight_named, evidence.sample(field)))
    if not field.filled or field.header.casefold() in (role.name, role.header):
        return True
    if role.name == "setup" and not field.is_numeric and plant_meaning(field) == "setup_needs":
        return False
    if role.name == "quantity" and "id" in field.sense.words:
        return False
    if kind in ("number", "share", "time", "lag"):
        return holds_numbers(field) or field.meaning in _BELIEVED
    return kind != "text" or not field.is_dated


def _objection(field: Field, role: Role, table: Table) -> str | None:
    if role.name in _MOMENTS and field.is_numeric and _counts_weeks(field):
        return "it may hold weeks of the calendar, for which Taktik needs dates, or weeks since the start"
    if role.name == "deadline" and evidence.sample(field) == ["0"]:
        return "a deadline of 0 throughout means none"
    machines = table.meaning("machine", "centre")
    if field.meaning == "alternative" and field.is_numeric and not any(other.is_numeric for other in machines):
        return "its numbers may be machines, or tell routings apart"
    is_beside_machine = field.meaning == "person" and bool(table.meaning("machine", "centre", "machines"))
    is_count = field.sense.is_plural or field.meaning == "needs" or is_beside_machine
    is_named = field.header == "needs" or field.sense.words & {"id", "number"}
    is_of_people = role.name in ("needs", "machine") and field.meaning in ("needs", "resource", "person")
    if is_of_people and field.is_numeric and is_count and not is_named:
        return "its numbers may name people or tools, or say how many are needed"
    return None


def _lacks_now(field: Field, role: Role, table: Table, shape: Shape) -> str | None:
    is_open_ended = role.name == "actual_start" and field.filled and not table.meaning("actual_end")
    if is_open_ended and "now" not in shape.book.settings:
        return "it may hold actual times, which need the setting 'now'"
    return None


def _counts_weeks(field: Field) -> bool:
    words = re.findall(r"[^\W\d_]+", folded(field.header))
    return any(word in ("kw", "cw") or (field.unit == "weeks" and word in HEADER_WORDS["periods"]) for word in words)


def _among_equals(field: Field, role: Role, table: Table) -> float:
    """A lead of 1 decides between two columns. A smaller one only says which is offered first."""
    if not field.filled:
        return -2.9
    is_key = role.name in ("job", "machine", "product")
    leads = [
        (2, field.header.casefold() == role.name),
        (1.5, role.name == "job" and table.kind == "orders" and evidence.is_unique(field)),
        (-1.3, is_key and len(field.filled) == 1 < len(table)),
        (0.3 * len(field.filled) / len(table), is_key),
        (0.3 * evidence.share_filled(field), True),
        (0.3, "remaining" in field.sense.words),
    ]
    return sum(lead for lead, applies in leads if applies)


def durations(table: Table, shape: Shape) -> Iterator[Offer]:
    if table not in shape.timed:
        return
    has_unknown_numbers = any(field.is_numeric and not field.meaning for field in table.fields[1:])
    for field in meant(table, "duration", "lot_time"):
        is_vague = not field.sense.words or "length" in field.sense.words
        if evidence.numbers_periods(field) and has_unknown_numbers:
            yield Offer(field, "duration", HINT - 1, "its header is a unit of time")
        elif evidence.is_size(field, table):
            yield Offer(field, "duration", GUESS if "(" in field.header else LIKELY, "a length may be a time")
        elif holds_numbers(field) and not holds_dates(field):
            strength = HEADER - 2 if is_vague else HEADER
            yield Offer(
                field, "duration", strength + _among_equals(field, ROLES["duration"], table), "its header says so"
            )
        elif (field.sense.words or not field.filled or field.unit in ("minutes", "hours")) and not field.is_dated:
            yield Offer(field, "duration", LIKELY + 3, "its header says so")
    for field in meant(table, "likely"):
        yield Offer(field, "duration", LIKELY + 2, "it is the likeliest of several estimates")
    for field in untold(table):
        words = field.sense.words
        is_some_time = field.meaning == "process" or (not field.meaning and field.sense.meaning == "duration")
        if is_some_time and field.is_numeric and "rate" not in words and not any(map(str.isdigit, words)):
            lead = (0.3 if "actual" not in words else 0) + (0.6 if field.unit or evidence.has_units(field) else 0)
            yield Offer(field, "duration", LIKELY + lead, "its header names a time")


def lead_times(table: Table, shape: Shape) -> Iterator[Offer]:
    """Beside other times, and only if some step without a machine has one."""
    machines = fields_with(table, "machine", "machines", "centre")
    for field in untold(table) if machines and fields_with(table, *TIMES) else ():
        if field.is_numeric and is_headed(field.header, "lead_time"):
            rows = zip(field.texts, *(column.texts for column in machines), strict=True)
            if any(time and all(name is None or folded(name) in NO_NAMES for name in names) for time, *names in rows):
                yield Offer(field, "lead_time", HEADER, "its header says so")


def lists(table: Table, shape: Shape) -> Iterator[Offer]:
    """Plural headers, and numbered ones such as `Predecessor 2`."""
    for field in untold(table) if table in shape.timed else ():
        words, is_plural = field.sense.words, field.sense.is_plural
        if field.sense.meaning in ("after", "before") and len(words) <= 3 and any(map(_is_small_number, words)):
            yield Offer(field, field.sense.meaning, HEADER, "its header says so")
        elif field.meaning in ("resource", "person") and is_plural and not field.is_numeric:
            yield Offer(field, "needs", PROVED, "its header is plural")
        elif (
            field.meaning in ("machine", "centre") and is_plural and re.search("[,;]", " ".join(evidence.sample(field)))
        ):
            yield Offer(field, "machines", PROVED, "its header is plural, and its cells are lists")
        elif field.is_numeric and (field.meaning == "needs" or (field.meaning in ("person", "resource") and is_plural)):
            yield Offer(field, "amount", HINT, "its numbers may be amounts")


def _is_small_number(word: str) -> bool:
    return word.isdigit() and len(word) < 3


def neighbours(table: Table, shape: Shape) -> Iterator[Offer]:
    """Exports put a time's unit, and a date's time of day, into the next column."""
    has_duration = bool(table.meaning("duration", "lot_time"))
    for left, field in pairwise(table.fields):
        if field.told:
            continue
        is_named = "unit" in field.sense.words
        if field.holds_units and ((is_named and has_duration) or (left.is_numeric and (is_named or not field.meaning))):
            yield Offer(field, "unit", PROVED, "it holds units of time")
        is_paired = left.meaning in _MOMENTS and field.meaning == left.sense.meaning and holds_dates(left)
        if is_paired and field.filled and None not in map(seconds_of_day, field.filled):
            yield Offer(field, "time_of_day", PROVED, "it holds the times of the dates to its left")


def calendars(table: Table, shape: Shape) -> Iterator[Offer]:
    for field in untold(table) if table.kind == "shifts" else ():
        if folded(field.header).rstrip(".") in WEEKDAY_NAMED and not all(map(seconds_of_day, field.filled or [""])):
            yield Offer(field, "weekday", PROVED, "its header is a day of the week")
        elif field.unit in ("days", "weeks") and not field.is_numeric:
            yield Offer(field, "days", PROVED - 1, "its header says so")
        elif field.meaning == "person" and field.is_numeric and field.sense.is_plural:
            yield Offer(field, "capacity", PROVED, "it counts people")
    for field in untold(table) if table.kind in ("breaks", "overtime") else ():
        if field.meaning == "person" and field.is_numeric and field.sense.is_plural:
            yield Offer(field, "amount" if table.kind == "breaks" else "capacity", PROVED, "it counts people")
    if table.kind in ("breaks", "overtime") and not table.meaning("date") and not table.meaning("to", "end"):
        dated = [field for field in table.free if holds_dates(field)]
        for field, role in zip(dated, ("from", "to") if len(dated) == 2 else ("date",), strict=False):
            yield Offer(field, role, PROVED, "it holds dates")


def changeover_matrix(table: Table, shape: Shape) -> Iterator[Offer]:
    if table.kind != "setup_matrix" or not table.free:
        return
    first, *others = table.free
    if first.meaning in ("for", "machine", "centre") and others and not others[0].is_numeric:
        yield Offer(first, "for", PROVED, "its header says so")
        first, *others = others
    # A corner such as "To \ From" names the rows first.
    directions = filter(None, map(_direction, re.split(r"\W+", first.header)))
    yield Offer(first, next(directions, "from"), PROVED, "it names the rows")
    role = "cost" if shape.counts_cost and "cost" in VOCABULARY.sense(table.name).words else "time"
    for field in others:
        if field.has_header and (field.is_numeric or not field.filled):
            yield Offer(field, role, PROVED, "its header is a family")


def _direction(word: str) -> str | None:
    words = VOCABULARY.sense(word).words
    return "to" if words & {"to", "next"} else "from" if words & {"from", "previous"} or folded(word) == "de" else None


def carried(table: Table, shape: Shape) -> Iterator[Offer]:
    for field in untold(table):
        if CARRIED_HEADER.match(field.header):
            yield Offer(field, INFO, TOLD - 1, "its header says so")


def superseded(table: Table, shape: Shape) -> Iterator[Offer]:
    if (field := table["priority"]) and (table["weight"] or table["rank"]):
        yield Offer(field, INFO, PROVED, "another column gives the weight")
    if (field := table["base_quantity"]) and not table["unit_time"] and table.kind != "components":
        yield Offer(field, INFO, PROVED, "no time is for each piece")
