"""`taktik solve`."""

import gc
from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._api.reading import read_solution
from taktik._api.solving import solve_watched
from taktik._cli import arguments as arg
from taktik._cli.console import Exit, complain, console, reserved_stdout, stop_on_signal, write_json
from taktik._cli.outputs import prepare_outputs, write_outputs
from taktik._cli.progress import Progress
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file
from taktik._files.results import result_json
from taktik._interfaces.result import SolverError
from taktik._report.summary import described
from taktik._report.terminal import show_result
from taktik.memory import collector_paused


@reads_instance
def solve(
    source: Source,
    solver: Annotated[str, typer.Option(metavar="NAME", help="See `taktik list`.")] = "auto",
    time_limit: arg.TimeLimit = 10.0,
    workers: arg.Workers = None,
    seed: arg.Seed = 0,
    settings: arg.Settings = None,
    start: Annotated[str | None, typer.Option(metavar="RESULT", help="Begin from a stored result.")] = None,
    outputs: arg.Outputs = None,
    as_json: arg.Json = False,
) -> None:
    """Solve an instance, and check the answer."""
    with reserved_stdout() as stdout:
        with collector_paused():
            document = source.document(show_reading=True)
            gc.freeze()  # a large instance would slow every later collection
        instance = document.instance
        options = arg.options_for(registry().solver(solver, instance.problem).Options, arg.pairs(settings, "-O"))
        paths = prepare_outputs(outputs, instance, source.files)
        first = None if start is None else read_solution(only_file(start), instance)
        progress, failure = Progress(), None
        with stop_on_signal() as stop:
            try:
                result = solve_watched(instance, solver, time_limit, workers, seed, options, first, progress, stop)
            except SolverError as error:
                if error.result is None:
                    raise
                result, failure = error.result, str(error)
            finally:
                progress.line.clear()
            written = write_outputs(paths, document, result)
        if as_json:
            write_json(result_json(result), stdout)
        elif result.solution is not None or not failure:
            problem = registry().problem(instance.problem)
            objective_name = problem.priority_names(instance)[0]
            show_result(console(stdout), result, objective_name, described(problem, instance, result))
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
    if failure or not written:
        raise typer.Exit(Exit.SOLVER_FAILED if failure else Exit.BAD_INPUT)
    if result.solution is None:
        raise typer.Exit(Exit.NO_SOLUTION)
