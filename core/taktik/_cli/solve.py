"""`taktik solve`."""

from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._api.reading import read_solution
from taktik._api.solving import solve_watched
from taktik._cli import arguments as arg
from taktik._cli.console import reserved_stdout, stop_on_signal
from taktik._cli.outputs import prepare_outputs
from taktik._cli.saving import Files
from taktik._cli.solving import conclude, loaded, show, watched, watched_trials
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
    relax: arg.Relax = False,
    save: arg.Save = None,
    outputs: arg.Outputs = None,
    rows: arg.Rows = None,
    as_json: arg.Json = False,
) -> None:
    """Solve an instance, and check the answer."""
    with reserved_stdout() as stdout:
        document = loaded(lambda: source.document(show_reading=True))
        instance = document.instance
        options = arg.options_for(registry().solver(solver, instance.problem).Options, arg.pairs(settings, "-O"))
        files = Files(document, source.files, prepare_outputs(outputs, instance, source.files), save, rows)
        first = None if start is None else read_solution(only_file(start), instance)
        with stop_on_signal() as stop:
            trials = watched_trials(time_limit, workers, seed, stop)
            if relax:
                instance, first = trials.relax(instance, first)
            arguments = instance, solver, trials.seconds_left, workers, seed, options, first
            outcome = watched(lambda progress: solve_watched(*arguments, progress, stop))
            outcome = outcome._replace(result=trials.settled(outcome.result))
            is_written = files.write(outcome.result, keeps_all=False)
        show(outcome, as_json, stdout)
    conclude(outcome, document, stop, is_written)
