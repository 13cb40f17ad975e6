"""`taktik compare`."""

import json
import threading
from collections.abc import Sequence
from typing import Any

import typer

from taktik._api.plugins import registry
from taktik._api.solving import solve_watched, verify_limits
from taktik._cli import arguments as arg
from taktik._cli.console import Exit, console, reserved_stdout, stop_on_signal, write_json
from taktik._cli.progress import Progress
from taktik._cli.source import Source, reads_instance
from taktik._errors import DeclinedError, TaktikError
from taktik._interfaces.model import Instance
from taktik._interfaces.result import SolverError
from taktik._interfaces.solver import Solver, guarantee
from taktik._report.terminal import show_table
from taktik._solving.outcome import gap, is_false
from taktik.views import Table

_COLUMNS = ("solver", "status", "objective", "bound", "gap", "seconds", "guarantee", "reason")


@reads_instance
def compare(
    source: Source,
    time_limit: arg.TimeLimit = 10.0,
    workers: arg.Workers = None,
    seed: arg.Seed = 0,
    as_json: arg.Json = False,
) -> None:
    """Run every solver that takes the instance, one after another, each with the time limit."""
    verify_limits(time_limit, 1 if workers is None else workers, seed)
    with reserved_stdout() as stdout, stop_on_signal() as stop:
        instance = source.document(show_reading=True).instance
        solvers = registry().solvers(instance.problem)
        rows = [_row(solver, instance, time_limit, workers, seed, stop) for solver in solvers if not stop.is_set()]
        rows += [
            dict.fromkeys(_COLUMNS) | {"solver": broken.name, "status": "broken", "reason": broken.cause}
            for broken in registry().broken(instance.problem)
        ]
        _measure_gaps(rows, registry().problem(instance.problem).tolerance)
        rows.sort(key=lambda row: (row["objective"] is None, row["objective"] or 0, _later(row), row["seconds"] or 0))
        if as_json:
            write_json(json.dumps(rows, indent=2) + "\n", stdout)
        else:
            output = console(stdout)
            show_table(output, _table(rows, registry().problem(instance.problem).priority_names(instance)[1:]))
            output.print("\nGaps are against the highest bound that any of these solvers proved.", style="dim")
    if stop.is_set():
        raise typer.Exit(Exit.INTERRUPTED)
    if all(row["objective"] is None for row in rows):
        raise typer.Exit(Exit.NO_SOLUTION)


def _later(row: dict[str, Any]) -> list[Any]:
    return list(row.get("later_priorities", ()))


def _table(rows: list[dict[str, Any]], later_names: Sequence[str]) -> Table:
    """The later priorities stand beside the objective."""
    at, cells = _COLUMNS.index("bound"), []
    for row in rows:
        own = [row[column] for column in _COLUMNS]
        cells.append([*own[:at], *(_later(row) or [None] * len(later_names)), *own[at:]])
    return Table(
        "solvers", [*_COLUMNS[:at], *(f"then {name}" for name in later_names), *_COLUMNS[at:]], cells, percent=["gap"]
    )


def _row(
    solver: type[Solver], instance: Instance, time_limit: float, workers: int | None, seed: int, stop: threading.Event
) -> dict[str, Any]:
    row: dict[str, Any] = dict.fromkeys(_COLUMNS) | {"solver": solver.name}
    progress = Progress(f"{solver.name}: ")
    try:
        result = solve_watched(instance, solver.name, time_limit, workers, seed, observer=progress, stop=stop)
        as_solved = registry().problem(instance.problem).for_solvers(instance)
        row["guarantee"] = guarantee(solver, solver().proved_ratio(as_solved, solver.Options()))
    except DeclinedError as error:
        return row | {"status": "declined", "reason": error.reason}
    except TaktikError as error:
        partial = error.result if isinstance(error, SolverError) else None
        return row | {"status": "failed", "reason": str(error), "objective": partial.objective if partial else None}
    finally:
        progress.line.clear()
    if result.measures:
        row |= {"later_priorities": [one.objective for one in result.priorities[1:]], "measures": result.measures}
    figures = {"objective": result.objective, "bound": result.bound, "seconds": round(result.seconds, 2)}
    return row | figures | {"status": result.status, "reason": result.reason or "; ".join(result.warnings) or None}


def _measure_gaps(rows: list[dict[str, Any]], tolerance: float) -> None:
    """Side by side, a false bound shows: it lies above another solver's checked solution."""
    best = min((row["objective"] for row in rows if row["objective"] is not None), default=None)
    for row in rows:
        if best is not None and row["bound"] is not None and is_false(row["bound"], best, tolerance):
            row.update(status="failed", reason=f"its bound {row['bound']} is above a solution of {best}", bound=None)
    bound = max((row["bound"] for row in rows if row["bound"] is not None), default=None)
    for row in rows:
        if row["objective"] is not None and bound is not None:
            row["gap"] = gap(row["objective"], min(bound, row["objective"]))
