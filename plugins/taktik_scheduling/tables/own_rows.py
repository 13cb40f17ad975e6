"""An export's own rows with the plan added, so that it can go back to where it came from."""

from collections import Counter

from taktik.exact import plain
from taktik.sheets import INDEX, TABLE, Table
from taktik.views import Cell
from taktik.views import Table as Rows
from taktik_scheduling.model import Schedule, ScheduledTask, Scheduling
from taktik_scheduling.model.phrases import shown
from taktik_scheduling.tables.building.orders import ROWS
from taktik_scheduling.tables.building.shop import Built
from taktik_scheduling.tables.building.steps import Step
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.tables.shape import Shape

_ADDED = ("planned machine", "planned start", "planned end")
_OF_LOTS = ("planned lot", "planned quantity")


def rows_with_plan(shape: Shape, built: Built, shop: Scheduling, solution: Schedule) -> Rows:
    """Where a row stands for several tasks, as a routing's does, it is repeated for each, after that task's order.

    Where orders are split, each lot has a row, with its number and its quantity.
    """
    entries = {entry.task: entry for entry in solution.tasks}
    headers, found = shape.tasks.as_found()
    numbers = {step: _row_number(shape.tasks, step, entries.get(step.name)) for step in built.steps}

    further = _OF_LOTS if any(step.lot for step in built.steps) else ()

    def added(step: Step | None) -> list[Cell]:
        if step is None or (entry := entries.get(step.name)) is None:  # at the desk, an order may have left the plan
            return [None] * (len(further) + len(_ADDED))
        lot = [step.lot.number, plain(step.lot.quantity)] if step.lot else [None] * len(further)
        return [*lot, entry.machine, shown(shop, entry.start), shown(shop, entry.end)]

    is_copied = bool(built.orders) and any(step.owner != step.rows[0].get("job") for step in built.steps)
    if is_copied:
        order_headers, order_rows = (orders := shape.tables["orders"][0]).as_found()
        own = {
            name: order_rows[orders.row_numbers[row[INDEX]]]
            for name, order in built.orders.items()
            for row in order[ROWS]
            if row[TABLE] is orders
        }
        blank: list[Cell] = [None] * len(order_headers)
        rows = [[*own.get(step.owner or "", blank), *found[numbers[step]], *added(step)] for step in built.steps]
        # The key that joins the two stands once.
        others = [at for at, header in enumerate(headers) if not _repeats(header, at, order_headers, rows)]
        columns = [
            *range(len(order_headers)),
            *(len(order_headers) + at for at in others),
            *range(-len(further) - len(_ADDED), 0),
        ]
        headers = [*order_headers, *(headers[at] for at in others), *further]
        return _table(headers, [[row[at] for at in columns] for row in rows])
    if len(set(numbers.values())) < len(numbers):
        return _table(
            [*headers, "task", *further], [[*found[numbers[step]], step.name, *added(step)] for step in built.steps]
        )
    # Rows that only repeat another, as for each of its components, get that one's plan.
    read = [at for at, field in enumerate(shape.tasks.fields) if field.role]
    by_number, kept = {number: step for step, number in numbers.items()}, set(shape.tasks.row_numbers)
    by_cells = {tuple(found[number][at] for at in read): step for number, step in by_number.items()}
    repeated = {
        number: by_cells.get(tuple(row[at] for at in read)) for number, row in found.items() if number not in kept
    }
    repeated = {} if shape.book.hints.where else repeated
    return _table(
        headers, [[*row, *added(by_number.get(number) or repeated.get(number))] for number, row in found.items()]
    )


def _repeats(header: str, at: int, earlier: list[str], rows: list[list[Cell]]) -> bool:
    return header in earlier and all(row[earlier.index(header)] == row[len(earlier) + at] for row in rows)


def _row_number(table: Table, step: Step, entry: ScheduledTask | None) -> int:
    """Of several alternatives, the one that was chosen."""
    if entry is None:
        return table.row_numbers[int(step.rows[0][INDEX])]
    machines = fields_with(table, "machine", "machines", "centre")

    def likeness(index: int) -> int:
        texts = [field.texts[index] or "" for field in machines]
        name = entry.machine or ""
        return max(
            (2 if text == name else bool(text) and (name in text or name.startswith(text)) for text in texts), default=0
        )

    # A mode's number tells rows of one machine apart. It may have changed, where `max_size` bars an earlier mode.
    chosen = max(step.rows, key=lambda row: (likeness(row[INDEX]), row.get("mode") == str(entry.mode)))
    return table.row_numbers[int(chosen[INDEX])]


def _table(headers: list[str], rows: list[list[Cell]]) -> Rows:
    uses, distinct = Counter[str](), []
    for header in [*headers, *_ADDED]:
        uses[header.casefold()] += 1
        distinct.append(header if uses[header.casefold()] == 1 else f"{header} ({uses[header.casefold()]})")
    return Rows("plan", distinct, rows)
