"""What `solve` and `replan` share: a watched solve, and how its result is shown."""

import gc
import threading
from collections.abc import Callable
from typing import NamedTuple, TextIO

import typer

from taktik._api.plugins import registry
from taktik._api.reading import Document
from taktik._cli.console import Exit, complain, console, write_json
from taktik._cli.progress import Progress
from taktik._files.results import result_json
from taktik._interfaces.result import Result, SolverError
from taktik._report.summary import described
from taktik._report.terminal import show_result
from taktik.memory import collector_paused


class Outcome(NamedTuple):
    result: Result
    failure: str | None
    """What a solver did wrong."""


def loaded(read: Callable[[], Document]) -> Document:
    with collector_paused():
        document = read()
        gc.freeze()  # a large instance would slow every later collection
    return document


def watched(solve: Callable[[Progress], Result]) -> Outcome:
    progress = Progress()
    try:
        return Outcome(solve(progress), None)
    except SolverError as error:
        if error.result is None:
            raise
        return Outcome(error.result, str(error))
    finally:
        progress.line.clear()


def show(outcome: Outcome, document: Document, as_json: bool, stdout: TextIO) -> None:
    result, instance = outcome.result, document.instance
    if as_json:
        write_json(result_json(result), stdout)
    elif result.solution is not None or not outcome.failure:
        problem = registry().problem(instance.problem)
        show_result(console(stdout), result, problem.priority_names(instance)[0], described(problem, instance, result))


def conclude(outcome: Outcome, document: Document, stop: threading.Event, is_written: bool) -> None:
    """The last remarks, and the exit status."""
    result, failure = outcome
    for warning in result.warnings:
        if warning not in (failure or ""):
            complain(warning, "warning")
    if failure:
        complain(failure)
    elif result.solution is None and document.reading and document.reading.if_infeasible:
        complain(document.reading.if_infeasible, "note")
    if stop.is_set():
        complain("interrupted", "note")
        raise typer.Exit(Exit.INTERRUPTED)
    if failure or not is_written:
        raise typer.Exit(Exit.SOLVER_FAILED if failure else Exit.BAD_INPUT)
    if result.solution is None:
        raise typer.Exit(Exit.NO_SOLUTION)
