"""Doubts where a rule of the tables gives another shop than a planner would expect."""

from collections import defaultdict
from typing import Any

from taktik.dates import SECONDS_IN, parse_date
from taktik.sheets import INDEX, TABLE, Answer, Book, Record, folded, groups_of
from taktik.wording import counted, listed, quoted
from taktik_scheduling.model.values import DAYS
from taktik_scheduling.tables.building.calendars import moment_number
from taktik_scheduling.tables.building.columns import is_in_working_days
from taktik_scheduling.tables.building.steps import Step
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import HEADER_WORDS

_FAR_YEARS = 15
_SECONDS_A_YEAR = 365.25 * 86400


def accept(name: str, meaning: str) -> Answer:
    return Answer(meaning, (("--accept", name),))


def has_empty_machine(row: Record) -> bool:
    """A dash or `none` says that there is no machine, but an empty cell says nothing."""
    columns = fields_with(row[TABLE], "machine", "machines", "centre")
    return bool(columns) and all(not str(field.cells[row[INDEX]]).strip() for field in columns)


def doubt_empty_machines(book: Book, shape: Shape, steps: list[Step]) -> None:
    for table in shape.timed if not book.hints.empty_machine and not shape.matrices else ():
        columns, time = fields_with(table, "machine", "machines", "centre"), table["duration"]
        is_mixed = any(field.filled for field in columns) and all(
            len(field.filled) < len(field.distinct) for field in columns
        )
        is_lead_time = time and any(words in folded(time.header) for words in HEADER_WORDS["lead_time"])
        if not is_mixed or is_lead_time or (time and is_in_working_days(time)):
            continue
        rows = {
            row[INDEX]: row for step in steps for row in step.ways if row[TABLE] is table and not row.get("machine")
        }
        timed = [row for row in rows.values() if any(map(row.get, ("duration", "unit_time", "rate")))]
        timed = [row for row in timed if not row.get("lead_time")]
        if empty := [row for row in timed if has_empty_machine(row)]:
            message = (
                f"{quoted(columns[0].header)} is empty in {counted(len(empty), 'row')}, as in {book.place(empty[0])}. "
                "Such tasks take no machine, and all may run at once. --empty-machine says what is meant."
            )
            answers = [Answer("any machine will do", (("--empty-machine", "any"),))]
            book.doubt("empty-machine", message, *answers, Answer("they need none", (("--empty-machine", "none"),)))


def doubt_lost_steps(book: Book, shape: Shape, steps: list[Step]) -> None:
    """A table of precedences replaces the order of the steps, though it may be meant to add to it."""
    if not shape.task_links or fields_with(shape.tasks, "after", "before") or book.hints.layout == "job-shop":
        return
    linked = {
        linked
        for step in steps
        for earlier, _ in step.links
        if earlier.owner == step.owner
        for linked in (step, earlier)
    }
    for owner, rows in groups_of([step.owner for step in steps]).items():
        if owner is not None and len(rows) > 1 and (loose := [steps[at] for at in rows if steps[at] not in linked]):
            message = (
                f"Only {shape.task_links[0].title} gives the order of the tasks, and the steps do not. "
                f"So {quoted(loose[0].key)} may run beside the other steps of {quoted(owner)}."
            )
            both = Answer("each job's steps keep their order too", (("--layout", "job-shop"),))
            return book.doubt("steps", message, both, accept("steps", "the precedences are all"))


def doubt_lost_shifts(book: Book, shifts: list[dict[str, Any]]) -> None:
    """What a row names follows such rows alone. So a row of overtime would close it for the rest of the week."""
    shifts = [shift | {"days": _weekdays(shift["dates"])} if "dates" in shift else shift for shift in shifts]
    common = [shift for shift in shifts if "for" not in shift]
    days = {day for shift in common for day in shift.get("days", DAYS)}
    for name in dict.fromkeys(name for shift in shifts for name in shift.get("for", ())) if common else ():
        own = [shift for shift in shifts if name in shift.get("for", ())]
        is_elsewhen = not any(_overlap(mine, theirs) for mine in own for theirs in common)
        if is_elsewhen and not days <= {day for shift in own for day in shift.get("days", DAYS)}:
            hours = "; ".join(
                f"{', '.join(shift.get('days', DAYS))} {shift.get('from')}-{shift.get('to')}" for shift in own
            )
            message = (
                f"{quoted(name)} works only in the shifts that name it ({hours}), and in none of the common ones. "
                "To add hours, give it a row for its usual shifts too, or use a sheet 'overtime'."
            )
            book.doubt(f"shifts of {name}", message, accept(f"shifts of {name}", "those are all its hours"))


def _weekdays(dates: list[str]) -> list[str]:
    return list(dict.fromkeys(DAYS[parse_date(text).weekday()] for text in dates))


def _overlap(shift: dict[str, Any], other: dict[str, Any]) -> bool:
    def hours(own: dict[str, Any]) -> list[tuple[str, str]]:
        begin, end = own.get("from", "00:00"), own.get("to", "24:00")
        return [(begin, end)] if begin < end else [(begin, "24:00"), ("00:00", end)]

    shares_a_day = not set(shift.get("days", DAYS)).isdisjoint(other.get("days", DAYS))
    return shares_a_day and any(
        mine[0] < theirs[1] and theirs[0] < mine[1] for mine in hours(shift) for theirs in hours(other)
    )


def doubt_far_moments(book: Book, data: dict[str, Any]) -> None:
    """A moment decades away comes of a misread date or unit more often than not."""
    if not isinstance(data.get("start"), str) or book.faults:
        return
    far = _FAR_YEARS * _SECONDS_A_YEAR / SECONDS_IN[data.get("time_unit", "minutes")]
    columns = [field for field in book.fields if field.role and field.role.name in ("release", "due", "deadline")]
    moments = {moment for field in columns for moment in book.values(field)} - {None}
    odd = sorted((moment for moment in moments if abs(moment_number(book, moment)) > far), key=str)
    if odd or _lasts_longer(data["tasks"], far):
        what = f"Dates such as {listed(odd[:2])} lie" if odd else "The work would end"
        message = f"{what} more than {_FAR_YEARS} years from the start, {data['start']}. Is a date or a unit misread?"
        book.doubt("far-away", message, accept("far-away", "that is right"))


def _lasts_longer(tasks: list[dict[str, Any]], limit: float) -> bool:
    """Whether one task does, or the work of one machine."""
    loads: dict[str, float] = defaultdict(float)
    for times in (task.get("durations") for task in tasks):
        if isinstance(times, dict):
            for machine, time in times.items():
                loads[machine] += time / len(times)
        elif times and times > limit:
            return True
    return max(loads.values(), default=0) > limit
