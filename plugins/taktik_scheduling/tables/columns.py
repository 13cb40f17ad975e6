"""Gives every table's columns their roles, and finds the columns by which the tables join."""

import re
from dataclasses import dataclass
from itertools import accumulate

from taktik.sheets import WEEKDAY_NAMED, Book, Field, Table, folded
from taktik.wording import quoted
from taktik_scheduling.tables.kinds import Tables, sorted_tables
from taktik_scheduling.tables.matrix import Matrix, matrix_in, plain_header
from taktik_scheduling.tables.qualifiers import complete_dates
from taktik_scheduling.tables.roles import TABLE_ROLES, assign, fields_with, give, meant
from taktik_scheduling.tables.task_columns import assign_task_columns, require_time, settle_quantities

_OF_TASKS = ("alternatives", "precedences", "needs", "progress")


@dataclass
class Shape:
    """The tables by their kind, once their columns have roles."""

    tables: Tables
    matrices: dict[Table, Matrix]
    family_role: str = "family"
    """The role of the column that the changeovers name."""

    @property
    def tasks(self) -> Table:
        return self.tables["tasks"][0]

    @property
    def owner(self) -> str:
        """The role that groups the tasks."""
        return "product" if self.tasks["product"] and not self.tasks["job"] else "job"

    @property
    def has_task_names(self) -> bool:
        """Under a bare Step, numbers serve as names."""
        steps = self.tasks["step"]
        return bool(self.tasks["task"] or (steps and plain_header(steps) == "step" and not self.tables["orders"]))

    @property
    def has_links(self) -> bool:
        return bool(fields_with(self.tasks, "after", "before") or self.tables["precedences"])

    @property
    def has_machines(self) -> bool:
        timed = [self.tasks, *self.tables["alternatives"]]
        return bool(self.matrices) or any(fields_with(table, "machine", "machines") for table in timed)

    @property
    def is_project(self) -> bool:
        return self.has_links and not self.has_machines

    @property
    def is_in_steps(self) -> bool:
        """Whether the rows of a matrix are jobs."""
        return any(matrix.layout != "wide" for matrix in self.matrices.values())


def shape_of(book: Book) -> Shape:
    for table in book.tables:
        complete_dates(table)
    tables = sorted_tables(book)
    shape = Shape(tables, {})
    timed = tables["alternatives"] + tables["tasks"]
    if matrix := matrix_in(book, timed[0], next(iter(tables["machine matrix"]), None)):
        shape.matrices[timed[0]] = matrix
    references = {name for kind in _OF_TASKS for table in tables[kind] for name in _task_names(table)}
    assign_task_columns(book, shape.tasks, "tasks", shape.matrices.get(shape.tasks), references)
    for table in tables["alternatives"]:
        assign_task_columns(book, table, "alternatives", shape.matrices.get(table), set())
    _sort_resources(shape)
    for kind in (kind for kind in TABLE_ROLES if kind not in ("tasks", "alternatives")):
        for table in tables[kind]:
            _prepare(table, kind, shape)
            assign(book, table, kind)
    for table in tables["setup matrix"]:
        _assign_setup_matrix(table)
    _join_orders(book, shape)
    _assign_amounts(shape)
    _find_families(book, shape)
    _fill_down(book, shape)
    if not any(fields_with(table, "duration", "unit_time", "rate", "machine_time") for table in timed):
        require_time(book, timed[0])
    quantities = [one for table in (shape.tasks, *tables["orders"][:1]) if (one := table["quantity"])]
    for table in timed:
        settle_quantities(book, table, quantities)
    shape.tasks.role = "routings" if shape.owner == "product" else "tasks"
    return shape


def _task_names(table: Table) -> list[str]:
    return [name for one in table.meaning("task", "after", "before", "from", "to") for name in one.names.values()]


def _sort_resources(shape: Shape) -> None:
    """A table of resources lists the machines, if the tasks' machines are in it."""
    machines = shape.tasks["machine"]
    if machines is None or not machines.filled or shape.tables["machines"]:
        return
    are_resources = machines.meaning in ("resource", "person")
    for table in list(shape.tables["resources"]):
        keys = table.meaning("resource", "person", "needs", "name", "id")
        is_listed = {name for one in keys for name in one.names.values()}.issuperset(machines.names.values())
        if are_resources and table.meaning("consumed"):
            give(machines, "needs")
        elif (is_listed or are_resources) and not (machines.is_numeric and shape.tasks["needs"]):
            shape.tables["resources"].remove(table)
            shape.tables["machines"].append(table)
            for one in meant(table, "capacity")[:1] if are_resources else ():
                give(one, "count")


def _prepare(table: Table, kind: str, shape: Shape) -> None:
    """The roles that cells tell better than headers."""
    if kind == "shifts":
        for one in table.free:
            if one.told in (None, "weekday") and folded(one.header).rstrip(".") in WEEKDAY_NAMED:
                give(one, "weekday")
            elif not one.told and one.unit in ("days", "weeks") and not table["days"]:
                give(one, "days")
            elif one.meaning == "person" and one.is_numeric and one.sense.is_plural:
                give(one, "capacity")
    elif kind == "breaks" and not table.meaning("date") and not table.meaning("to", "end"):
        for one in [one for one in table.free if one.is_dated][:1]:
            give(one, "date")
    elif kind == "precedences" and not table.meaning("task", "to", "to_kind", "step", "id", "name"):
        for one in (table.meaning("before") if table.meaning("after") else []) or table.meaning("job", "lot")[:1]:
            give(one, "task")
    elif kind == "orders" and len(jobs := meant(table, "job")) > 1:
        if len(unique := [one for one in jobs if len(one.filled) == len(table)]) == 1:
            give(unique[0], "job")
    elif kind == "machines" and (used := shape.tasks["machine"]):
        keys = meant(table, "machine", "resource", "person", "id", "name")
        wanted = set(used.names.values())
        best = max(keys, key=lambda one: len(wanted.intersection(one.names.values())), default=None)
        if best and wanted.intersection(best.names.values()):
            give(best, "machine")
        elif not table.meaning("centre"):
            for one in [one for one in table.free if not one.told and wanted.issubset(one.names.values())][:1]:
                give(one, "centre" if keys else "machine")


def _assign_setup_matrix(table: Table) -> None:
    first, *others = table.free
    if first.meaning in ("for", "machine", "centre") and others and not others[0].is_numeric:
        give(first, "for")
        first, *others = others
    # A corner such as "To \ From" names the rows first.
    corner = re.search(r"\b(?:(to|next|nach|vers|hasta)|from|previous|von|de|desde)\b", folded(first.header))
    is_turned = first.told == "to" or (not first.told and bool(corner and corner[1]))
    table.role = f"changeovers from the {'column to the row' if is_turned else 'row to the column'}"
    give(first, "to" if is_turned else "from")
    for one in others:
        if one.has_header and (one.is_numeric or not one.filled):
            give(one, "time")
            one.unit = one.unit or first.unit


def _join_orders(book: Book, shape: Shape) -> None:
    """Where the headers name no common key, a column of each table with the same values is one."""
    tasks = shape.tasks
    for orders in shape.tables["orders"]:
        if shape.tasks["job"] and not orders["job"] and (product := orders["product"]) and not tasks["product"]:
            give(product, "job")
        jobs, listed = tasks["job"], orders["job"]
        if jobs and listed and not jobs.told and set(jobs.names.values()).isdisjoint(listed.names.values()):
            for other in [other for other in orders.free if not other.told and _is_key_for(jobs, other)][:1]:
                give(jobs, "product")
                give(other, "product")
        if tasks["job"] or (tasks["product"] and orders["product"]):
            continue
        mine = [one for one in tasks.fields if one.filled and (one in tasks.free or one is tasks["product"])]
        theirs = [one for one in orders.fields if one.filled and (one in orders.free or one is orders["job"])]
        pairs = [(own, other) for own in mine for other in theirs if _is_key_for(own, other)]
        if pairs:
            own, other = pairs[0]
            give(own, "job" if other is orders["job"] else "product")
            give(other, "job" if other is orders["job"] else "product")


def _is_key_for(own: Field, other: Field) -> bool:
    is_telling = not own.is_numeric or folded(own.header) == folded(other.header)
    return is_telling and set(other.names.values()) <= set(own.names.values())


def _assign_amounts(shape: Shape) -> None:
    """A column of numbers under the name of a resource says how much of it each task needs."""
    resources = {
        name for table in shape.tables["resources"] if (one := table["resource"]) for name in one.names.values()
    }
    for one in shape.tasks.free:
        if one.told == "amount" or (one.header in resources and one.is_numeric and not one.told):
            give(one, "amount")


def _find_families(book: Book, shape: Shape) -> None:
    """Changeovers may name families, products, jobs, tasks, or the values of any other column."""
    lists = [one for table in shape.tables["setups"] for one in fields_with(table, "from", "to")]
    matrices = [one for table in shape.tables["setup matrix"] for one in fields_with(table, "time")]
    named = {name for one in lists for name in one.names.values()} | {one.header for one in matrices}
    owners = [shape.tasks, *shape.tables["orders"], *shape.tables["products"]]
    if not named or any(table["family"] for table in owners):
        return
    columns = [one for role in ("product", "job", "task") for table in owners if (one := table[role])]
    columns += [one for table in owners for one in table.free if not one.told]
    best = max(columns, key=lambda one: len(named.intersection(one.names.values())), default=None)
    if best is None or named.isdisjoint(best.names.values()):
        table = (shape.tables["setups"] + shape.tables["setup matrix"])[0]
        text = f"no column of the tasks holds the names in {table.title}, such as {quoted(min(named))}."
        book.ask(f"{text} Add a column 'family' to them, or leave it out.", table.ignored())
    elif best.role is None:
        give(best, "family")
    else:
        shape.family_role = best.role.name
        book.note(f"A task's family is its {best.role.name}.")


def _fill_down(book: Book, shape: Shape) -> None:
    """Many write a job only beside its first task."""
    jobs = shape.tasks[shape.owner]
    if jobs is None or shape.has_links or None not in jobs.texts[1:] or jobs.texts[0] is None:
        return
    cells: list[object] = list(accumulate(jobs.cells, lambda above, cell: cell if str(cell).strip() else above))
    if len(jobs.filled) == len(cells) - jobs.texts.count(None) and cells != jobs.cells:
        if amounts := shape.tasks["quantity"]:
            filled = list(amounts.cells)
            for at in range(1, len(filled)):
                filled[at] = filled[at - 1] if jobs.texts[at] is amounts.texts[at] is None else filled[at]
            amounts.replace(filled)
        jobs.replace(cells)
        book.warn(f"an empty cell under {quoted(jobs.header)} is taken to repeat the one above it")
