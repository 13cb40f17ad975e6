"""`taktik bench`."""

import contextlib
import re
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from taktik._api.plugins import registry
from taktik._api.solving import usable_cores, verify_limits
from taktik._cli import arguments as arg
from taktik._cli.console import Exit, complain, console, stop_on_signal
from taktik._cli.progress import StatusLine
from taktik._cli.wildcards import matching_files, only_file
from taktik._errors import InputError
from taktik._interfaces.solver import Solver, full_name
from taktik.wording import counted, listed, quoted, unknown

if TYPE_CHECKING:
    from taktik._bench.planning import Contender
    from taktik._bench.records import Record, RunsFile

_BAR = 30
_SECONDS_BETWEEN_LINES = 10


def bench(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Instances, or folders of them.")],
    output: Annotated[str, typer.Option("--output", "-o", metavar="RUNS.jsonl", help="Where each run is appended.")],
    solvers: Annotated[
        list[str] | None,
        typer.Option("--solver", metavar="NAME[:OPTION=VALUE,...]", help="May be repeated.  [default: every solver]"),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--option", "-O", metavar="[SOLVER.]NAME=VALUE", help="For one solver, or all that have it."),
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", min=1, max=10**6, help="Run the seeds 0 to N - 1.")] = 1,
    time_limit: arg.TimeLimit = 10.0,
    workers: Annotated[int, typer.Option(metavar="N", help="Threads for each run.")] = 1,
    jobs: Annotated[int | None, typer.Option(metavar="N", min=1, help="Runs at once.  [default: all that fit]")] = None,
    bounds: arg.Bounds = None,
    memory_limit: Annotated[float | None, typer.Option(metavar="MIB", min=1, help="For each run, on Linux.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
) -> None:
    """Run solvers on many instances. The same command again resumes."""
    from taktik._bench import cluster, local, planning, records
    from taktik._bench.known import KnownValues
    from taktik._cli.report import show_standings

    verify_limits(time_limit, workers, 0)
    if Path(output).resolve() in [Path(file).resolve() for file in files]:
        raise InputError("this is an input file; choose another name for the output", output)
    if scheduler is None:
        jobs, workers = _fitted(jobs, workers)
    bounds = bounds and only_file(bounds)
    ignored = [output, *filter(None, [bounds])]
    entries = planning.read_entries([path for pattern in files for path in matching_files(pattern, ignored)], ignored)
    contenders = _contenders(solvers, arg.pairs(settings, "-O"), sorted({entry.problem for entry in entries}))
    tasks = planning.plan(entries, contenders, seeds, time_limit, workers, KnownValues(bounds))
    limit = memory_limit and memory_limit * 2**20
    with contextlib.closing(records.RunsFile(Path(output))) as runs, stop_on_signal() as stop:
        left = planning.remaining(tasks, runs.records)
        complain(f"{counted(len(tasks), 'run')}, of which {len(tasks) - len(left):,} are in {output} already", "note")
        if scheduler is None or not left:
            ended = local.run_locally(left, jobs or 1, limit, stop)
        else:
            ended = cluster.run_on_cluster(left, scheduler, jobs, limit, stop)
        with contextlib.closing(ended):
            _record_all(ended, runs, len(left))
    if stop.is_set():
        complain("interrupted; the same command resumes", "note")
        raise typer.Exit(Exit.INTERRUPTED)
    keys = {task.job.key for task in tasks}
    show_standings(console(), [record for record in runs.records if record.key in keys], KnownValues(bounds))


def _fitted(jobs: int | None, workers: int) -> tuple[int, int]:
    """Runs that share a core would spoil each other's times."""
    cores = usable_cores()
    fitted = min(jobs or cores, max(1, cores // workers)), min(workers, cores)
    if fitted != (jobs or fitted[0], workers):
        complain(f"with {counted(cores, 'core')}, using --jobs {fitted[0]} --workers {fitted[1]}", "note")
    return fitted


def _contenders(names: list[str] | None, settings: dict[str, str], problems: Sequence[str]) -> list["Contender"]:
    from taktik._bench.planning import Contender

    every = [solver for problem in problems for solver in registry().solvers(problem)]
    chosen: list[tuple[type[Solver], dict[str, str]]] = [] if names else [(solver, {}) for solver in every]
    for name, _, own in (text.partition(":") for text in names or ()):
        named = [solver for solver in every if name in (solver.name, full_name(solver))]
        options = arg.pairs(re.split(r",(?=[\w-]+=)", own) if own else [], "--solver NAME:")
        chosen += [(solver, options) for solver in named or [registry().solver(name, problems[0])]]
    for problem in set(problems) - {solver.problem for solver, _ in chosen}:
        complain(f"none of these solvers is for {problem}, so its files are left out", "warning")

    def shared(solver: type[Solver]) -> dict[str, str]:
        split = {key: key.replace("-", "_").rpartition(".") for key in settings}
        names = ("", solver.name.replace("-", "_"), full_name(solver).replace("-", "_"))
        return {
            key: option
            for key, (owner, _, option) in split.items()
            if owner in names and (owner or option in solver.Options.model_fields)
        }

    for key in settings.keys() - {key for solver, _ in chosen for key in shared(solver)}:
        if "." in key:
            raise InputError(f"-O {quoted(key)} names none of the solvers {listed(s.name for s, _ in chosen)}")
        raise InputError(
            unknown("option", key, {option for solver, _ in chosen for option in solver.Options.model_fields})
        )
    return [
        Contender(
            solver,
            arg.options_for(solver.Options, {option: settings[key] for key, option in shared(solver).items()} | own),
        )
        for solver, own in chosen
    ]


def _record_all(ended: Iterable["Record"], runs: "RunsFile", total: int) -> None:
    """With a progress bar; where there is no terminal, the bar is printed now and then."""
    line, began, printed, failed = StatusLine(), time.monotonic(), time.monotonic(), 0
    line.show(f"[{'':{_BAR}}] 0/{total}")
    try:
        for done, record in enumerate(ended, 1):
            runs.append(record)
            failed += record.status == "failed"
            seconds_left = (time.monotonic() - began) / done * (total - done)
            bar = f"[{'#' * (_BAR * done // total):{_BAR}}] {done}/{total}, {failed} failed, {seconds_left:.0f} s left"
            line.show(bar)
            if not line.is_live and (done == total or time.monotonic() - printed > _SECONDS_BETWEEN_LINES):
                printed = time.monotonic()
                complain(bar, "progress")
    finally:
        line.clear()
