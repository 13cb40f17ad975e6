"""`taktik promise`."""

from typing import Annotated

import typer

from taktik._api.replanning import PROMISE_SECONDS, promised, request_for
from taktik._cli import arguments as arg
from taktik._cli.console import Exit, complain, reserved_stdout, stop_on_signal
from taktik._cli.solving import loaded_at, show_report, watched_trials
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file


@reads_instance
def promise(
    source: Source,
    job: Annotated[str, typer.Argument(metavar="JOB", help="An order that is in FILE, and not in the old plan.")],
    plan: arg.OldPlan,
    now: arg.Now,
    assume: arg.Assume = "planned",
    time_limit: arg.TimeLimit = PROMISE_SECONDS,
    workers: arg.Workers = None,
    seed: arg.Seed = 0,
    as_json: arg.Json = False,
) -> None:
    """Say when a new order can be done: in the gaps, without making another late, or before all others."""
    with reserved_stdout() as stdout:
        shop = loaded_at(source, now).instance
        request = request_for(shop, only_file(plan), arg.typed(now), 0, None, assume)
        with stop_on_signal() as stop:
            report = promised(shop, job, request, watched_trials(time_limit, workers, seed, stop))
        show_report(report, as_json, stdout)
    if stop.is_set():
        complain("interrupted", "note")
        raise typer.Exit(Exit.INTERRUPTED)
    if not any(option["solution"] for option in report.data["options"]):
        raise typer.Exit(Exit.NO_SOLUTION)
