"""Which table is which: by the meanings of its headers, by its cells, and last by its name."""

from collections import defaultdict

from taktik import Fault, InputError
from taktik.sheets import Answer, Book, Field, Table, seconds_of_day
from taktik.wording import listed
from taktik_scheduling.tables.roles import IGNORE, INFO, KINDS, MACHINE_MEANINGS, PROGRESS, REPORTS
from taktik_scheduling.tables.shape import Tables
from taktik_scheduling.tables.suggesting.evidence import TIME_MEANINGS, holds_dates, is_key_of, plant_meant
from taktik_scheduling.tables.suggesting.hours import HOURS, ask_about_hours, kind_of_hours
from taktik_scheduling.tables.suggesting.reports import report_in
from taktik_scheduling.tables.suggesting.skills import tables_of_skills
from taktik_scheduling.tables.suggesting.supplies import tables_of_supplies
from taktik_scheduling.tables.vocabulary import sheet_named

_MACHINES = {*MACHINE_MEANINGS, "machines"}
_TASK_KEYS = {"task", "step"}
_JOB_KEYS = {"job", "lot", "product"}
_OF_LINKS = {
    "after",
    "before",
    "link",
    "lag",
    "max_lag",
    "wait",
    "max_wait",
    "on_shift",
    "group",
    "material",
    "aside",
    "id",
    "name",
    None,
}


def sorted_tables(book: Book) -> Tables:
    """By a saved reading, a table has no kind but the one that it is told."""
    tables: Tables = defaultdict(list)
    rest: list[Table] = []
    of_plant = tables_of_skills(book.tables) | tables_of_supplies(book.tables) if len(book.tables) > 1 else {}
    for table in book.tables:
        if kind := "machine_matrix" if table.told == "machine" else table.told if table.told in KINDS else None:
            tables[kind].append(table)
        elif book.hints.reading:
            main = next((other for other in book.tables if other.told == "tasks"), table)
            tables[f"new {of_plant.get(table) or _plain_kind(table) or _kind_beside(table, main)}"].append(table)
        else:
            is_beside = len(book.tables) > 1 and table.name != book.hints.sheet
            kind = (of_plant.get(table) or _plain_kind(table)) if is_beside else None
            (tables[kind] if kind else rest).append(table)
    if len(tables["tasks"]) > 1 or not (rest or tables["tasks"]):
        found = "; ".join(
            f"{table.title} has {listed(field.header for field in table.fields)}" for table in book.tables
        )
        cause = "several tables are told to hold the tasks" if tables["tasks"] else "no table of tasks is found"
        raise InputError(Fault(f"{cause}, with columns such as task, machine and duration; {found}"))
    main = tables["tasks"][0] if tables["tasks"] else _main_table(book, rest, tables)
    for table in tables.pop(HOURS, []):
        ask_about_hours(book, table)
        tables["breaks"].append(table)
    for table in rest:
        if table is not main and (kind := _kind_beside(table, main) or _kind_by_keys(table, main)):
            tables[kind].append(table)
    listing = None if tables["tasks"] else next((table for table in tables["task lists"] if len(table)), None)
    tables["tasks"] = [main if listing is None else listing]
    tables["alternatives"] += [] if listing is None else [main]
    for table in [table for table in tables["resources"] if not tables["machines"] and _lists_machines(table, main)]:
        tables["resources"].remove(table)
        tables["machines"].append(table)
    return tables


def _lists_machines(resources: Table, tasks: Table) -> bool:
    """A table of resources lists the machines, if the tasks' machines are in it."""
    used = [
        field
        for field in tasks.meaning(*MACHINE_MEANINGS)
        if field.told or not field.sense.is_plural or field.header == "machines"
    ]
    if resources.told or not used or not used[0].filled or (used[0].is_numeric and tasks.meaning("needs")):
        return False
    if used[0].meaning in ("resource", "person"):
        return not resources.meaning("consumed")
    keys = resources.meaning("resource", "person", "needs", "name", "id")
    return {name for key in keys for name in key.names.values()}.issuperset(used[0].names.values())


def meanings_of(table: Table) -> set[str | None]:
    return {field.meaning for field in table.fields} - {IGNORE, INFO}


def unknown_numbers(table: Table) -> list[Field]:
    return [field for field in table.fields[1:] if field.meaning is None and field.is_numeric]


def _plain_kind(table: Table) -> str | None:
    """The kinds that can be told without knowing the table of tasks."""
    has, named = meanings_of(table), sheet_named(table.name)
    named = "breaks" if named == "absences" else named
    begins, ends = table.meaning("from", "from_kind", "start"), table.meaning("to", "to_kind", "end")
    if named == "notes" and not has & TIME_MEANINGS:
        return "nothing"
    if "for" in has and len(table.fields) == 2 and plant_meant(table, "batch_capacity"):
        return "batching"
    if _is_square(table, named) and not (begins and ends):
        return "setup_matrix"
    if named == "setups" and has >= {"after", "before"}:
        return "setups"
    is_of_orders = has & {"due", "quantity"} and not has & _TASK_KEYS
    if has & {*PROGRESS} and not has & TIME_MEANINGS and not unknown_numbers(table) and not is_of_orders:
        return "progress"
    if has & {*_TASK_KEYS, "id"} and _holds_only_reports(table, named):
        return "progress"
    if has & (_TASK_KEYS | _JOB_KEYS):
        return None
    if begins and ends:
        return _kind_with_ends(table, begins[0], named)
    days = [field for field in table.free if holds_dates(field) or field.meaning == "date"]
    if len(days) == 2 and named in ("breaks", "overtime"):
        return named
    if len(days) == 1 and (named == "breaks" or days[0].told == "date" or "holiday" in days[0].sense.words):
        return "breaks"
    is_bare = all(field.meaning in ("date", "for", "aside", "description", "name", "machine") for field in table.free)
    return (
        "breaks"
        if len(days) == 1 and is_bare and table.meaning("date") and named not in ("shifts", "overtime")
        else None
    )


def _holds_only_reports(table: Table, named: str | None) -> bool:
    others = [field for field in table.free if not report_in(field) and field.told not in REPORTS]
    keys = {*_TASK_KEYS, *_JOB_KEYS, *PROGRESS, "id", "machine"}
    is_bare = all(
        field.meaning in keys or (named == "progress" and field.meaning not in TIME_MEANINGS) for field in others
    )
    return is_bare and len(others) < len(table.free)


def _kind_with_ends(table: Table, begin: Field, named: str | None) -> str | None:
    has = meanings_of(table)
    is_timed = any(
        field.is_numeric or not field.filled for field in table.meaning("setup", "cleaning", "duration", "time")
    )
    if named == "setups" and is_timed:
        return "setups"
    if holds_dates(begin):
        is_work = is_timed and has & {"after", "name", "id"}
        is_hours = named in ("breaks", "overtime") or not (is_work or named == "shifts")
        return kind_of_hours(table, named) if is_hours else None
    if named in ("breaks", "overtime"):
        return kind_of_hours(table, named)
    if named == "shifts" or (begin.filled and all(seconds_of_day(cell) is not None for cell in begin.filled)):
        return kind_of_hours(table, named) if table.meaning("date") and named != "shifts" else "shifts"
    if begin.meaning == "start":
        return None
    if named == "setups" or is_timed:
        return "setups"
    return None if begin.is_numeric and has & _MACHINES else "precedences"


def _is_square(table: Table, named: str | None) -> bool:
    """Whether its rows are named like its columns."""
    headers = {field.header for field in table.fields[1:] if field.is_numeric or not field.filled or not field.meaning}
    for key in table.fields[:2]:
        names = set(key.names.values())
        is_telling = named == "setups" or not key.is_numeric or "from" in key.sense.words
        if is_telling and len(names & headers) >= max(2, len(names) / 2):
            return True
    return named == "setups" and len(unknown_numbers(table)) > 1 and not table.meaning("task", "step")


def _main_table(book: Book, rest: list[Table], tables: Tables) -> Table:
    """The one that holds the times. Its rivals, and a matrix of machines, are taken out of `rest`."""

    names = [sheet_named(table.name) for table in rest]

    def merit(table: Table) -> tuple[bool, ...]:
        has = meanings_of(table)
        is_timed = any(field.is_numeric or not field.filled for field in table.meaning(*TIME_MEANINGS))
        is_matrix = len(unknown_numbers(table)) > 1 and not has & _MACHINES
        is_matrix = is_matrix and not (sheet_named(table.name) == "resources" and "tasks" in names)
        is_keyed = bool(has & (_TASK_KEYS | _JOB_KEYS | {"name", "id"})) or is_matrix
        is_placed = bool(has & _MACHINES) or is_matrix
        is_modes = "mode" in has and not has & {"after", "step", "job"}
        is_told = any(field.told in TIME_MEANINGS for field in table.fields)
        return (
            is_told,
            is_keyed and (is_timed or is_matrix),
            is_timed or is_matrix,
            is_keyed,
            not is_modes,
            is_placed,
            bool(has & _TASK_KEYS),
        )

    chosen = next((table for table in rest if table.name == book.hints.sheet), None)
    if not tables["machine_matrix"] and book.hints.layout in (None, "job-shop"):
        tables["machine_matrix"] = _machine_matrix(rest)
        rest[:] = [table for table in rest if table not in tables["machine_matrix"]]
    best = max(rest, key=lambda table: (table is chosen, merit(table), len(table) > 0))
    rivals = [
        table for table in rest if table is best or (_is_like(table, best) and merit(table)[:5] == merit(best)[:5])
    ]
    named = [table for table in rivals if table is chosen] or [t for t in rivals if t.name.casefold() == "tasks"]
    if len(rivals) > 1 and not named:
        rivals.sort(key=lambda table: (sheet_named(table.name) != "tasks", -len(meanings_of(table)), -len(table)))
        answers = [Answer("read this one", (("--sheet", table.name),)) for table in rivals]
        book.ask(
            f"each of the sheets {listed(table.name for table in rivals)} could hold the tasks. Which does?", *answers
        )
    best = (named or rivals)[0]
    rest[:] = [table for table in rest if table is best or table not in rivals]
    tables["rivals"] = [table for table in rivals if table is not best]
    return best


def _is_like(table: Table, other: Table) -> bool:
    def shape(candidate: Table) -> tuple[bool, bool]:
        has = meanings_of(candidate)
        return bool(has & _MACHINES) or not has & TIME_MEANINGS, bool(has & _TASK_KEYS)

    return len(table) > 0 and shape(table) == shape(other)


def _machine_matrix(tables: list[Table]) -> list[Table]:
    """Of two matrices of one shape, the one whose name or cells say that it holds machines."""
    matrices = [table for table in tables if sum(field.meaning is None for field in table.fields[1:]) > 1]
    matrices = [table for table in matrices if not meanings_of(table) & (TIME_MEANINGS | _MACHINES)]
    if len(matrices) != 2 or len({(len(table), len(table.fields)) for table in matrices}) > 1:
        return []

    def is_permuted(table: Table) -> bool:
        rows = zip(*(field.texts for field in table.fields[1:]), strict=True)
        return len(set(map(frozenset, rows))) == 1

    for is_it in (
        lambda table: not unknown_numbers(table),
        lambda table: sheet_named(table.name) in ("sequences", "machines") and "time" not in table.name.casefold(),
        is_permuted,
    ):
        if len(found := list(filter(is_it, matrices))) == 1:
            return found
    return []


def _kind_beside(table: Table, main: Table) -> str | None:
    has, mains, named = meanings_of(table), meanings_of(main), sheet_named(table.name)
    is_of_tasks = has & _TASK_KEYS or (has & {"id", "name"} and (named == "tasks" or has & {"after", "before"}))
    if has >= {"after", "before"} and not is_of_tasks:
        return "precedences"
    if is_of_tasks or (has & _JOB_KEYS and not mains & _TASK_KEYS and has & {"after", "before", *_MACHINES}):
        if has & {"start", "end"} and has & _MACHINES and not has & TIME_MEANINGS:
            return "old plans"
        if has & {"after", "before"} and has <= _OF_LINKS | _TASK_KEYS | (mains & _JOB_KEYS):
            return "precedences"
        if has & {"resource", "person", "needs"} and not has & {*TIME_MEANINGS, "machine", "centre", "after", "due"}:
            return "needs"
        if (has & _MACHINES and not mains & _MACHINES) or has >= {"mode", "duration"}:
            return "alternatives"
        if is_of_tasks and not has & _MACHINES and (mains & _JOB_KEYS <= has):
            return "task lists"
        return None
    if has & {"job", "lot"} or (named == "orders" and has & {"id", "name"}):
        return "orders"
    if has & {"product", "material"}:
        is_demand = has & {"due", "deadline", "release"} or named == "orders"
        is_demand = is_demand or ("product" in has and has & {"quantity", "amount"})
        return "orders" if is_demand else "products" if "family" in has else None
    if has & {"machine", "centre"} or (named == "machines" and has & {"id", "name", "resource"}):
        is_explained = set(unknown_numbers(table)) <= set(plant_meant(table, "batch_capacity", "max_size"))
        return "machines" if is_explained or named in ("machines", "resources") or len(has) > 2 else None
    if has & {"resource", "person", "needs"} or (named == "resources" and has & {"id", "name"}):
        return "resources"
    return None


def _kind_by_keys(table: Table, main: Table) -> str | None:
    """For a table whose key has an unknown header, but holds what the tasks name."""
    has, named = meanings_of(table), sheet_named(table.name)
    kinds = {
        "orders": (("job", "lot"), {"due", "deadline", "release", "quantity", "priority", "weight"}),
        "machines": (("machine", "centre"), {"count", "speed"}),
        "resources": (("needs", "resource", "person"), {"capacity", "count", "quantity"}),
    }
    keys = [
        field for field in table.fields if field.meaning in (None, "group") and not has & (_TASK_KEYS | TIME_MEANINGS)
    ]
    for kind, (meanings, properties) in kinds.items():
        if (named == kind or has & properties) and any(is_key_of(key, main.meaning(*meanings)) for key in keys):
            return kind
    return None
