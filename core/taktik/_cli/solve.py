"""`taktik solve`."""

from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._api.reading import read_solution
from taktik._api.solving import solve_watched
from taktik._cli import arguments as arg
from taktik._cli.console import reserved_stdout, stop_on_signal
from taktik._cli.outputs import prepare_outputs, write_outputs
from taktik._cli.solving import conclude, loaded, show, watched
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file


@reads_instance
def solve(
    source: Source,
    solver: arg.Solver = "auto",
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
        document = loaded(lambda: source.document(show_reading=True))
        instance = document.instance
        options = arg.options_for(registry().solver(solver, instance.problem).Options, arg.pairs(settings, "-O"))
        paths = prepare_outputs(outputs, instance, source.files)
        first = None if start is None else read_solution(only_file(start), instance)
        with stop_on_signal() as stop:
            arguments = instance, solver, time_limit, workers, seed, options, first
            outcome = watched(lambda progress: solve_watched(*arguments, progress, stop))
            is_written = write_outputs(paths, document, outcome.result)
        show(outcome, document, as_json, stdout)
    conclude(outcome, document, stop, is_written)
