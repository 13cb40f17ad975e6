"""`taktik replan`."""

from pathlib import Path
from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._api.replanning import request_for, revised, with_report
from taktik._api.solving import solve_watched, verify_limits
from taktik._cli import arguments as arg
from taktik._cli.console import reserved_stdout, stop_on_signal
from taktik._cli.outputs import prepare_outputs
from taktik._cli.saving import Files
from taktik._cli.solving import conclude, loaded_at, show, watched, watched_trials
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file


@reads_instance
def replan(
    source: Source,
    plan: arg.OldPlan,
    now: arg.Now,
    freeze: Annotated[str, typer.Option(metavar="DURATION", help="Pin what starts this soon, such as 4h.")] = "0",
    change_cost: Annotated[float | None, typer.Option(metavar="X", help="What moving one task costs.")] = None,
    assume: arg.Assume = "planned",
    relax: arg.Relax = False,
    save: arg.Save = None,
    solver: arg.Solver = "auto",
    time_limit: arg.TimeLimit = 10.0,
    workers: arg.Workers = None,
    seed: arg.Seed = 0,
    settings: arg.Settings = None,
    outputs: arg.Outputs = None,
    rows: arg.Rows = None,
    as_json: arg.Json = False,
) -> None:
    """Plan anew from a moment on: keep the past, and move little."""
    verify_limits(time_limit, 1 if workers is None else workers, seed)
    with reserved_stdout() as stdout:
        document, old_plan = loaded_at(source, now), only_file(plan)
        shop = document.instance
        options = arg.options_for(registry().solver(solver, shop.problem).Options, arg.pairs(settings, "-O"))
        files = Files(
            document, source.files, prepare_outputs(outputs, shop, source.files), save, rows, [Path(old_plan)]
        )
        request = request_for(shop, old_plan, arg.typed(now), freeze, change_cost, assume)
        with stop_on_signal() as stop:
            trials = watched_trials(time_limit, workers, seed, stop)
            revision = revised(shop, request, solver, relax, trials)
            arguments = revision.instance, solver, trials.seconds_left, workers, seed, options, revision.start
            outcome = watched(lambda progress: solve_watched(*arguments, progress, stop))
            outcome = outcome._replace(result=with_report(trials.settled(outcome.result), revision))
            # A failed run replaces no file, since any of them may be the plan that the shop still works to.
            has_failed = outcome.result.solution is None or outcome.failure is not None
            is_written = files.write(outcome.result, keeps_all=has_failed)
        show(outcome, as_json, stdout)
    conclude(outcome, document, stop, is_written)
