"""Names the columns and sheets that are left out, though they hold dates, times, rates or another table's keys."""

import statistics
from collections.abc import Callable
from functools import cached_property

from taktik.sheets import ASIDE, Answer, Field, Table, are_twins, folded, rough_number
from taktik.wording import listed, quoted
from taktik_scheduling.tables.roles import INFO, KINDS, ROLES, fields_with
from taktik_scheduling.tables.shape import Matrix
from taktik_scheduling.tables.suggesting import evidence
from taktik_scheduling.tables.suggesting.evidence import holds_dates, holds_text, holds_times, mostly_in
from taktik_scheduling.tables.suggesting.matrix import is_as_written, names_machines, task_headers
from taktik_scheduling.tables.suggesting.offers import HINT, SURE, Offer
from taktik_scheduling.tables.suggesting.questions import layout_answers, shown
from taktik_scheduling.tables.suggesting.resolver import Suggestion
from taktik_scheduling.tables.suggesting.states import doubt_states, holds_states
from taktik_scheduling.tables.vocabulary import plant_meaning, plant_vocabulary, sheet_named, weight_named

_MOST_ANSWERS = 3
_OUTLYING = 10
_FACTORS = ("count", "capacity", "speed", "base_quantity")


class Doubts:
    def __init__(self, suggestion: Suggestion) -> None:
        self._suggestion, self._shape, self._book = suggestion, suggestion.shape, suggestion.shape.book

    def state(self) -> None:
        kinds = {table: kind for kind, tables in self._shape.tables.items() for table in tables}
        for table in self._book.tables:
            if table.kind:
                self._about_table(table)
            elif len(table) and kinds.get(table) != "nothing":
                self._about_sheet(table, is_old_plan=kinds.get(table) == "old plans")
        for matrix in self._shape.matrices.values():
            self._about_layout(matrix)
            self._about_outliers(matrix)
        self._about_vague_time(self._shape.timed[0])

    @cached_property
    def _keys(self) -> dict[str, set[str]]:
        """By the role that they have elsewhere."""
        roles = {"job": ["job"], "product": ["product"], "task": ["task"], "resource": ["resource", "needs"]}
        roles["material"] = ["material"]
        return {"machine": self._shape.machine_names} | {key: self._shape.names(*own) for key, own in roles.items()}

    def _about_table(self, table: Table) -> None:
        """A column that may have a role gets a doubt of its own, and the others share one."""
        rest: dict[Field, str] = {}
        for field in table.fields:
            if table.kind in ("tasks", "orders", "machines", "progress", "receipts") and holds_states(field):
                doubt_states(self._book, field)
                continue
            if field in self._suggestion.taken or field.told or not field.filled or table.is_astray(field):
                continue
            if self._about_priority(field) or self._is_settled(table, field):
                continue
            if (winner := self._winner_over(table, field)) and winner.role:
                reason = f"it could be the {winner.role.name} as well as {quoted(winner.header)}"
                self._doubt(table, field, reason, [winner.role.name])
            else:
                offers = self._open_offers(table, field)
                if advice := self._advice(table, field):
                    self._doubt(table, field, advice, [offer.role for offer in offers])
                elif offers:
                    reason = offers[0].reason if offers[0].strength < SURE else f"it looks like the {offers[0].role}"
                    self._doubt(table, field, reason, [offer.role for offer in offers])
                elif content := self._content(table, field):
                    rest[field] = content
        if rest:
            self._about_rest(table, rest)

    def _winner_over(self, table: Table, field: Field) -> Field | None:
        """The column that has the role which this one's header names. A second name for a thing is no doubt."""
        claims = (offer.role for offer in self._suggestion.offers[field] if offer.strength >= SURE)
        winners = (table[role] for role in claims if role in ("family", "priority") or ROLES[role].kind != "text")
        winner = next(filter(None, winners), None)
        is_asked = winner and self._suggestion.is_asked(table, winner)
        return None if is_asked or _changes_nothing(field, "duration") else winner

    def _doubt(self, table: Table, field: Field, reason: str, roles: list[str], *further: Answer) -> None:
        answers = [field.answer(role, ROLES[role].gist) for role in list(dict.fromkeys(roles))[:_MOST_ANSWERS]]
        message = f"{shown(field)}{self._where(table)} is left out, but {reason}."
        self._book.doubt(field.address, message, *answers, *further, field.answer(INFO, "it does not bear on the plan"))

    def _about_rest(self, table: Table, contents: dict[Field, str]) -> None:
        fields, what = list(contents), " and ".join(dict.fromkeys(contents.values()))
        if len(fields) == 1:
            roles = ["machine_time"] if table["machine_time"] and fields[0].is_numeric else fields[0].candidates
            roles = [role for role in roles if not table[role] or ROLES[role].repeats(table) or role == "duration"]
            return self._doubt(table, fields[0], f"it holds {what}", roles[:2])
        message = (
            f"{listed((field.header for field in fields), 20)}{self._where(table)} are left out, but they hold {what}."
        )
        spare = Answer("they do not bear on the plan", tuple(field.answer(INFO).flags[0] for field in fields))
        self._book.doubt(", ".join(field.address for field in fields), f"{message} --column gives one a role.", spare)

    def _where(self, table: Table) -> str:
        return f" of {quoted(table.name)}" if len(self._book.tables) > 1 else ""

    def _open_offers(self, table: Table, field: Field) -> list[Offer]:
        def is_open(role: str) -> bool:
            is_free = not table[role] or ROLES[role].repeats(table)
            is_of_use = bool(table["unit_time"]) if role == "base_quantity" else role != "duration"
            return is_free and is_of_use and not _changes_nothing(field, role)

        return [offer for offer in self._suggestion.offers[field] if offer.strength >= HINT and is_open(offer.role)]

    def _is_settled(self, table: Table, field: Field) -> bool:
        """Whether it repeats a column that is read, or has lost its role to one that the user named."""
        read = [other for other in table.fields if other.role]
        alike = [other for other in read if field.sense.meaning and other.sense.meaning == field.sense.meaning]
        is_copy = any(other.cells == field.cells for other in (alike if field.meaning and field.is_numeric else read))
        if is_copy or (field.meaning and any(other.told for other in alike)):
            return True
        return any(other.role and other.role.kind == "text" and are_twins(field, other) for other in alike)

    def _content(self, table: Table, field: Field) -> str | None:
        """What it holds that a plan may depend on."""
        if holds_dates(field):
            return "dates"
        if field.meaning == ASIDE or (field.is_numeric and _changes_nothing(field, "duration")):
            return None
        if field.is_numeric and ("rate" in field.sense.words or field.sense.meaning == "speed"):
            return "rates"
        if holds_times(field) and field.meaning != "measure":
            return "times"
        if table["machine_time"] and field.is_numeric and field.meaning in (None, "measure"):
            return "numbers like the times"
        if table.kind == "progress" and field.is_numeric and field.meaning not in ("name", "id"):
            return "numbers"
        is_name = (holds_text(field) or evidence.holds_codes(field)) and field.meaning not in ("name", "id", "group")
        role = self._key_of(field) if is_name and field.meaning != "description" else None
        return role and f"the names of {role}s"

    def _key_of(self, field: Field) -> str | None:
        return next((role for role, names in self._keys.items() if mostly_in(field, names)), None)

    def _advice(self, table: Table, field: Field) -> str | None:
        """For a column that bears on the plan, in a way that no role can hold."""
        if table.kind == "shifts" and field.sense.meaning == "break" and not _changes_nothing(field, "break"):
            return "it holds breaks. For a daily break, split the shift into two rows"
        is_daily = field.unit in ("days", "weeks") and "rate" in field.sense.words and field.is_numeric
        if table.kind == "machines" and is_daily and field.meaning != ASIDE and not self._shape.has_shifts:
            return "without a table of shifts, with days, from and to, the machines work round the clock"
        if table.kind == "orders" and plant_meaning(field) == "component" and _is_named_components(table):
            return "it holds components, which are read for each product and piece, and not for each order"
        is_of_supplies = table.kind in ("materials", "receipts", "components") and field.is_numeric
        if is_of_supplies and "adjustment" in plant_vocabulary().sense(field.header).words:
            return None if _changes_nothing(field, "amount") else "it may change the amounts, which count as they stand"
        owners = table[self._shape.owner]
        is_version = field.meaning == "revision" or (field.meaning == "alternative" and field.is_numeric)
        if table.kind == "tasks" and is_version and owners:
            is_mixed = len(set(zip(owners.texts, field.texts, strict=True))) > len(owners.filled)
            return "some routings have several. --where keeps the rows of one" if is_mixed else None
        if field.meaning in ("setup", "after", "before", "release", "due", "deadline", "wait", "unit_time", "capacity"):
            is_placed = any(field.meaning in role.meanings(table) for role in ROLES.values() if role.stands_in(table))
            return None if is_placed or _changes_nothing(field, field.meaning) else f"{table.role} have no such role"
        return None

    def _about_priority(self, field: Field) -> bool:
        """A priority counts only if it is in words that say which way it runs."""
        if field.meaning != "priority" or any(map(weight_named, evidence.sample(field))):
            return False
        higher, lower = field.answer("weight").paste, field.answer("rank").paste
        offer = f"If a higher number matters more, give {higher}; if 1 matters most, give {lower}"
        known = "Low, medium, high and urgent are known"
        self._book.warn(f"the priority {quoted(field.header)} is left out. {offer if field.is_numeric else known}")
        return True

    def _about_sheet(self, table: Table, is_old_plan: bool) -> None:
        if not table.fields or (is_old_plan and table.fields[0].header == "task"):
            return
        keys = {
            field: role
            for field in table.free
            if (not field.is_numeric or field.meaning in self._keys or evidence.holds_codes(field))
            and (role := self._key_of(field))
        }
        holds: dict[str, Callable[[Field], object]] = {
            "dates": lambda field: holds_dates(field) or field.meaning in ("date", "days", "from", "to", "calendar"),
            "times": lambda field: holds_times(field) or field.header in self._keys["machine"],
        }
        contents = [f"the names of {role}s" for role in keys.values() if len(table.fields) > 1]
        contents += [content for content, is_it in holds.items() if any(map(is_it, table.free))]
        contents += ["a column of another table"] if not contents and any(map(self._is_shared, table.free)) else []
        if not contents:
            return
        answers = [
            key.answer(role, f"{quoted(key.header)} is the {role}")
            for key, role in keys.items()
            if not key.meaning and role not in ("product", "material")
        ]
        new = [kind for kind in KINDS if table in self._shape.tables[f"new {kind}"]]
        supplies = ["materials", "receipts"] if "material" in keys.values() else []
        kinds = new or (["components"] if _is_named_components(table) else supplies)
        answers = [] if new else answers
        answers += [Answer(f"it holds {kind}", (("--column", f"{kind}={table.name}:"),)) for kind in kinds]
        answers += [field.answer("date", "these days are closed") for field in table.meaning("date")]
        if self._shape.matrices and len(table) == len(self._shape.tasks):
            flags = (("--column", f"machine={table.name}:"), ("--layout", "job-shop"))
            answers.append(Answer("it has each step's machine", flags))
        message = f"{table.title} is left out, but it holds {' and '.join(dict.fromkeys(contents))}; {table.found()}."
        self._book.doubt(f"{table.name}:", message[0].upper() + message[1:], *answers[:_MOST_ANSWERS], table.ignored())

    def _is_shared(self, field: Field) -> bool:
        """Whether a table that is read has this header too, over the same values."""
        twins = (
            column
            for table in self._shape.read
            for column in table.fields
            if folded(column.header) == folded(field.header)
        )
        return field.meaning != ASIDE and any(mostly_in(field, set(twin.names.values())) for twin in twins)

    def _about_layout(self, matrix: Matrix) -> None:
        """A wide matrix is read without a question, though its headers may name something else than machines."""
        table, named = matrix.table, task_headers(matrix.table)
        if self._book.hints.layout or not named or is_as_written(table):
            return
        is_cluttered = any(holds_text(field) and not field.meaning for field in table.free)
        has_predecessors = any(field.header != "after" for field in fields_with(table, "after", "before"))
        is_project = has_predecessors and (named[0] != "task" or len(matrix.times) == 1)
        is_odd = (is_cluttered or is_project) and not names_machines(matrix.times)
        if is_odd or named[0] in ("name", "id"):
            times = matrix.times[:2] if is_odd else []
            answers = [field.answer("duration", f"{quoted(field.header)} is the duration") for field in times]
            message = (
                f"The times under {listed(field.header for field in matrix.times)} are taken for those of machines."
            )
            self._book.doubt("layout", message, *layout_answers(["wide", "flow"], matrix.is_turned), *answers)

    def _about_outliers(self, matrix: Matrix) -> None:
        """A quantity or a measure under an unknown header passes for a machine, but for the size of its numbers."""
        columns = {field: [number for number in evidence.numbers_in(field) if number] for field in matrix.times}
        sizes = {field: statistics.median(numbers) for field, numbers in columns.items() if len(numbers) > 1}
        for field, size in sizes.items() if len(sizes) > 2 and not is_as_written(matrix.table) else ():
            others = [other for own, other in sizes.items() if own is not field]
            if size > _OUTLYING * statistics.median(others) and not (
                field.told or field.unit or names_machines([field])
            ):
                message = f"{shown(field)} is taken for a machine, but its numbers are far larger than the others."
                answers = [field.answer(INFO, "it is no machine"), field.answer("machine_time", "it is a machine")]
                self._book.doubt(field.address, message, *answers)

    def _about_vague_time(self, table: Table) -> None:
        """Where the duration's header does not say just that, other numbers may be the time as well."""
        time = table["duration"]
        if time is None or time.sense.is_exact or self._suggestion.is_guess(time) or self._book.hints.reading:
            return
        others = [
            field for field in evidence.unexplained_numbers(table) if not field.sense.meaning and not holds_times(field)
        ]
        if len(others) > (1 if time.told else 0):
            headers = listed(field.header for field in others)
            message = f"{quoted(time.header)} is taken for the time, and the numbers under {headers} are left out."
            spare = Answer("they do not bear on the plan", tuple(field.answer(INFO).flags[0] for field in others))
            answers = [
                field.answer("duration", f"{quoted(field.header)} is the duration") for field in others[:_MOST_ANSWERS]
            ]
            self._book.doubt("time", message, spare, *([] if time.told else answers))


def _is_named_components(table: Table) -> bool:
    return sheet_named(table.name, "plant_sheets") == "components"


def _changes_nothing(field: Field, role: str) -> bool:
    numbers = {rough_number(cell) for cell in field.filled[:3]}
    return numbers == {int(role in _FACTORS)} or (role == "speed" and "%" in field.header and numbers == {100})
