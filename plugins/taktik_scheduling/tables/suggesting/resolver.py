"""The one place that gives columns their roles."""

from dataclasses import dataclass, field

from taktik.sheets import Book, Field, Table, are_twins
from taktik_scheduling.tables.roles import IGNORE, INFO, KINDS, NAMES, PLACES, ROLES, TIMES
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.suggesting import (
    candidates,
    costs,
    guesses,
    headers,
    joins,
    loads,
    matrix,
    names,
    reports,
    rules,
    skills,
    supplies,
)
from taktik_scheduling.tables.suggesting.kinds import sorted_tables
from taktik_scheduling.tables.suggesting.offers import GUESS, HINT, LIKELY, SURE, TOLD, Detector, Offer

CANDIDATES = candidates.by_part_of_header, candidates.by_look
ROUNDS: tuple[tuple[Detector, ...], ...] = (
    (
        *(headers.told, headers.by_meaning, headers.durations, headers.lists, headers.neighbours, headers.calendars),
        *(headers.changeover_matrix, headers.carried, names.task_names, names.order_as_step, matrix.matrix),
    ),
    (
        *(headers.superseded, matrix.machine_matrix),
        *(joins.machine_keys, joins.missing_keys, joins.order_keys, joins.link_keys, joins.amounts, joins.products),
        *(loads.limits, loads.lot_sizes, skills.skills),
        *(supplies.components, supplies.stocks, supplies.amounts, supplies.flows),
    ),
    (
        *(joins.owners, joins.families, names.outline, reports.reports, headers.lead_times, loads.sizes),
        *(rules.setup_work, rules.holds, rules.transfers, rules.parents, skills.skill_needs, skills.staff, costs.costs),
    ),
    (*CANDIDATES, guesses.times, guesses.machines, guesses.jobs),
    (guesses.row_names,),
    (guesses.predecessors, guesses.steps),
)
"""Each round sees the roles that the earlier ones give. Within a round, the order does not matter."""

# What a shop cannot do without. A weak offer is taken only if no column has one of the roles beside its own.
_NEEDS = {
    **dict.fromkeys(("duration", "unit_time", "rate"), TIMES),
    **dict.fromkeys(("machine", "machines"), PLACES),
    **dict.fromkeys(("after", "before"), ("after", "before")),
    "job": ("job",),
    "task": NAMES,
    "step": ("step",),
}
_ASKED = (*TIMES, *NAMES, "quantity", "machine", "machines", "after", "before")
_TIE = 1
_TITLES = {"setup_matrix": "a matrix of changeovers", "machine_matrix": "the machines of the steps"}


@dataclass
class Suggestion:
    shape: Shape
    offers: dict[Field, list[Offer]] = field(default_factory=dict)
    """For each column, the strongest first."""
    taken: dict[Field, Offer] = field(default_factory=dict)

    def is_guess(self, column: Field) -> bool:
        return column in self.taken and self.taken[column].strength < LIKELY

    def is_asked(self, table: Table, column: Field) -> bool:
        """Between two columns for another role, the first is taken, with a doubt."""
        is_vital = column in self.taken and self.taken[column].role in _ASKED
        return is_vital and (self.is_guess(column) or bool(self.rivals(table, column)))

    def rivals(self, table: Table, column: Field) -> list[Field]:
        """The columns that are left out, though they differ and have as good a claim to its role."""
        offer = self.taken[column]
        if offer.strength >= TOLD or ROLES[offer.role].repeats(table):
            return []
        least = min(GUESS, offer.strength) - _TIE if self.is_guess(column) else offer.strength - _TIE
        roles = TIMES if self.is_guess(column) and offer.role in TIMES else (offer.role,)
        claims = [own for other in table.fields for own in self.offers[other] if own.role in roles]
        others = [own.field for own in _strongest_first(claims) if own.strength > least and own.field.filled]
        is_name = ROLES[offer.role].kind == "text"
        return [
            other
            for other in dict.fromkeys(others)
            if other is not column
            and (other not in self.taken or self.is_guess(other) or self.taken[other].role == "label")
            and not (are_twins(column, other) if is_name else column.texts == other.texts)
        ]


def suggest(book: Book) -> Suggestion:
    shape = Shape(book, sorted_tables(book))
    for kind in KINDS:
        for table in shape.tables[kind]:
            table.kind, table.role = kind, _TITLES.get(kind, kind)
    tables = {column: table for table in shape.read for column in table.fields}
    # A saved reading infers nothing, but in a sheet that it does not know and that the user has given a kind.
    fixed = [table for table in shape.read if book.hints.reading and any(column.told for column in table.fields)]
    suggestion, offers = Suggestion(shape), list[Offer]()
    for detectors in ROUNDS:
        found = [offer for detect in detectors for table in shape.read for offer in detect(table, shape)]
        offers = _strongest_first(
            offers + [offer for offer in found if ROLES[offer.role].stands_in(tables[offer.field])]
        )
        allowed = [offer for offer in offers if offer.strength >= TOLD or tables[offer.field] not in fixed]
        suggestion.taken = _decide(allowed, tables, shape)
        for column, table in tables.items():
            taken = suggestion.taken.get(column)
            column.role = ROLES[taken.role].column(table) if taken and taken.role != INFO else None
            column.reason = taken.reason if taken else ""
    left_out = [table for table in book.tables if not table.kind]
    offers += _strongest_first([offer for table in left_out for detect in CANDIDATES for offer in detect(table, shape)])
    _describe(suggestion, offers)
    return suggestion


def _describe(suggestion: Suggestion, offers: list[Offer]) -> None:
    shape = suggestion.shape
    suggestion.offers = {column: [] for table in shape.book.tables for column in table.fields}
    for offer in offers:
        suggestion.offers[offer.field].append(offer)
    for table in shape.book.tables:
        for column in table.fields:
            roles = dict.fromkeys(offer.role for offer in suggestion.offers[column] if offer.role != INFO)
            column.candidates = [role for role in roles if not column.role or role != column.role.name]
            column.is_carried = table.kind in ("tasks", "orders") and column.role is None and column.told != IGNORE
    shape.tasks.role = "routings" if shape.owner == "product" else "tasks"


def _strongest_first(offers: list[Offer]) -> list[Offer]:
    return sorted(offers, key=lambda offer: (-offer.strength, offer.field.at))


def _decide(offers: list[Offer], tables: dict[Field, Table], shape: Shape) -> dict[Field, Offer]:
    """The strongest offer first. A column has one role, and most roles stand once in a table."""
    taken: dict[Field, Offer] = {}
    given: set[tuple[Table, str]] = set()
    timed = shape.timed
    for offer in offers:
        table = tables[offer.field]
        is_open = (table, offer.role) not in given or ROLES[offer.role].repeats(table)
        if offer.field in taken or offer.field.told == IGNORE or not is_open:
            continue
        if offer.strength < SURE:
            beside = _NEEDS.get(offer.role, ()) if table in timed else ()
            is_lacking = bool(beside) and not any((own, role) in given for own in timed for role in beside)
            if not is_lacking or offer.field.told or offer.strength < (HINT + 3 if beside is TIMES else GUESS):
                continue
        taken[offer.field] = offer
        given.add((table, offer.role))
    return taken
