"""What `solve`, `replan` and `promise` share: a watched solve, and how its result is shown."""

import gc
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TextIO

import typer
from rich.text import Text

from taktik._api.plugins import registry
from taktik._api.reading import Document
from taktik._api.replanning import read_at
from taktik._api.solving import trials_within
from taktik._api.trials import Trials
from taktik._cli.arguments import typed
from taktik._cli.console import Exit, complain, console, write_json
from taktik._cli.progress import Progress
from taktik._cli.source import Source
from taktik._files.json_text import record_lines
from taktik._files.results import result_json
from taktik._interfaces.model import Instance
from taktik._interfaces.result import Result, SolverError
from taktik._report.printable import printable
from taktik._report.summary import described
from taktik._report.terminal import MOST_ROWS, show_result, show_table
from taktik.memory import collector_paused
from taktik.views import Report


class Outcome(NamedTuple):
    result: Result
    failure: str | None
    """What a solver did wrong."""


def loaded(read: Callable[[], Document]) -> Document:
    with collector_paused():
        document = read()
        gc.freeze()  # a large instance would slow every later collection
    return document


def loaded_at(source: Source, now: str) -> Document:
    """For a replanning at this moment."""

    def document(sets_now: object) -> Document:
        fields = [*(source.fields or ()), f"now={now}"] if sets_now else source.fields
        return replace(source, fields=fields, defaults=(("now", typed(now)),)).document(show_reading=True)

    # Standard input can be read only once.
    return loaded(lambda: document(True) if source.file == "-" else read_at(document, now))


def watched_trials(time_limit: float, workers: int | None, seed: int, stop: threading.Event) -> Trials:
    return trials_within(time_limit, workers, seed, stop, lambda solve: watched(solve).result)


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


def show_report(report: Report, as_json: bool, stdout: TextIO) -> None:
    if as_json:
        return write_json(record_lines(report.data), stdout)
    screen = console(stdout)
    for sentence in report.sentences:
        screen.print(Text(printable(sentence)), soft_wrap=True)
    for table in (table for table in report.tables if table.rows):
        screen.print()
        show_table(screen, table, MOST_ROWS)
    return None


def show(outcome: Outcome, as_json: bool, stdout: TextIO) -> None:
    result, instance = outcome.result, outcome.result.instance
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
    if result.solution is None and not failure and result.relaxed is None and _can_relax(result.instance):
        complain("with --relax, Taktik lifts as few deadlines, maximum lags and pins as it can, and names them", "note")
    if stop.is_set():
        complain("interrupted", "note")
        raise typer.Exit(Exit.INTERRUPTED)
    if failure or not is_written:
        raise typer.Exit(Exit.SOLVER_FAILED if failure else Exit.BAD_INPUT)
    if result.solution is None:
        raise typer.Exit(Exit.NO_SOLUTION)


def _can_relax(instance: Instance) -> bool:
    return registry().problem(instance.problem).can_relax(instance)
