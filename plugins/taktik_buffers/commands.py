"""`taktik buffers analyse` and `taktik buffers tradeoff`."""

import math
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import typer

from taktik import InputError
from taktik.commands import (
    Exit,
    Json,
    Source,
    TimeLimit,
    Workers,
    complain,
    console,
    reads_instance,
    record_lines,
    reserved_stdout,
    show_rows,
    show_table,
    write_json,
)
from taktik.views import Cell, Table
from taktik.wording import counted
from taktik_buffers import analysis, timing
from taktik_buffers.model import Buffers, has_lists, rates_of
from taktik_buffers.phrases import cell, for_json, shown
from taktik_buffers.timing import CycleTime, TooLargeError
from taktik_buffers.tradeoff import CurveInterrupted
from taktik_buffers.tradeoff import tradeoff as find_tradeoff

_MOST_ACTORS_SHOWN = 100

app = typer.Typer(name="buffers", help="Analyse a dataflow graph, or trade cost against period.", no_args_is_help=True)


@app.command()
@reads_instance
def analyse(
    source: Source,
    as_json: Json = False,
) -> None:
    """Show the repetition vector, the normalisation, liveness, the shortest period and the bottleneck."""
    instance = _read(source)
    try:
        cycle_time = analysis.fastest(instance)
    except TooLargeError as error:
        cycle_time = None
        complain(str(error), "warning")
    if as_json:
        write_json(record_lines(_analysis(instance, cycle_time)))
    else:
        _show_analysis(instance, cycle_time)
    if analysis.infeasibility(instance):
        raise typer.Exit(Exit.NO_SOLUTION)


@app.command()
@reads_instance
def tradeoff(
    source: Source,
    time_limit: TimeLimit = 30.0,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """List the Pareto curve of total cost against period."""
    if not 0 < time_limit < math.inf or (workers is not None and workers < 1):
        raise InputError("the time limit must be a finite number above 0, and the workers at least 1")
    instance = _read(source)
    interrupted = False
    with reserved_stdout() as stdout:
        try:
            with _terminated_like_interrupted():
                points, is_complete = find_tradeoff(instance, time_limit, workers)
        except CurveInterrupted as stopped:
            (points, is_complete), interrupted = stopped.curve, True
        if as_json:
            records = [
                {"cost": for_json(cost), "period": for_json(period), "proved": proved, **sizing.model_dump()}
                for cost, period, proved, sizing in points
            ]
            write_json(record_lines({"complete": is_complete, "points": records}), stdout)
        elif points:
            rows: list[list[Cell]] = [[cell(point.cost), cell(point.period), point.is_proved] for point in points]
            show_table(console(stdout), Table("points", ["cost", "period", "proved"], rows))
            extent = "the whole curve" if is_complete else "others may be missing or better"
            print(f"{counted(len(points), 'point')}: {extent}; --json gives their capacities", file=stdout)
    if interrupted:
        complain("interrupted", "note")
        raise typer.Exit(Exit.INTERRUPTED)
    if not points:
        complain(analysis.infeasibility(instance) or "no sizing was found within the time limit")
        raise typer.Exit(Exit.NO_SOLUTION)


@contextmanager
def _terminated_like_interrupted() -> Iterator[None]:
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _read(source: Source) -> Buffers:
    instance = source.read()
    if not isinstance(instance, Buffers):
        raise InputError(f"this is an instance of {instance.problem}, not of buffers", source.file)
    return instance


def _actor_rows(instance: Buffers) -> Iterator[tuple[str, int, int, Fraction]]:
    names = [actor.name for actor in instance.actors]
    repetitions = rates_of(instance).repetitions
    return zip(names, repetitions, analysis.normalisation(instance), timing.workloads(instance), strict=True)


def _analysis(instance: Buffers, cycle_time: CycleTime | None) -> dict[str, Any]:
    throughput = analysis.intrinsic_throughput(instance)
    rows = list(_actor_rows(instance))
    limit = cycle_time and {
        "actors": [instance.actors[actor].name for actor in analysis.limiting_actors(instance, cycle_time)],
        "channels": list(dict.fromkeys(instance.channels[place.channel].name for place in cycle_time.cycle)),
    }
    return {
        "consistent": True,
        "live": cycle_time and cycle_time.period is not None,
        "period": None if cycle_time is None or cycle_time.period is None else for_json(cycle_time.period),
        "intrinsic_period": for_json(timing.intrinsic_period(instance)),
        "intrinsic_throughput": throughput and for_json(throughput),
        "periodic": analysis.is_periodic(instance) and not analysis.infeasibility(instance),
        "bottleneck": limit,
        "reason": analysis.infeasibility(instance),
        "repetitions": {name: count for name, count, _, _ in rows},
        "phases": {row[0]: count for row, count in zip(rows, rates_of(instance).phases, strict=True)},
        "normalisation": {name: for_json(rate) for name, _, rate, _ in rows},
        "workloads": {name: for_json(work) for name, _, _, work in rows},
    }


def _show_analysis(instance: Buffers, cycle_time: CycleTime | None) -> None:
    throughput, reason = analysis.intrinsic_throughput(instance), analysis.infeasibility(instance)
    facts = [
        ("size", analysis.size(instance)),
        ("consistent", f"yes; firings per iteration: {shown(sum(rates_of(instance).repetitions))}"),
        ("live", "unknown" if cycle_time is None else "no" if cycle_time.period is None else "yes"),
        ("intrinsic throughput", "unlimited" if throughput is None else shown(throughput)),
        ("intrinsic period", shown(timing.intrinsic_period(instance))),
    ]
    if cycle_time is not None and cycle_time.period is not None:
        facts += [
            ("shortest period", shown(cycle_time.period)),
            ("bottleneck", analysis.bottleneck(instance, cycle_time)),
        ]
    if reason:
        facts.append(("infeasible", reason))
    else:
        facts.append(
            ("periodic schedule", {True: "exists", False: "none", None: "unknown"}[analysis.is_periodic(instance)])
        )
    screen = console()
    show_rows(screen, None, facts, widest=None)
    rows: list[list[Cell]] = [
        [name, cell(count), cell(rate), cell(work)] for name, count, rate, work in _actor_rows(instance)
    ]
    columns = ["actor", "repetitions", "Z", "workload"]
    if has_lists(instance):
        columns.append("phases")
        rows = [[*row, count] for row, count in zip(rows, rates_of(instance).phases, strict=True)]
    if rows:
        screen.print()
        show_table(screen, Table("actors", columns, rows[:_MOST_ACTORS_SHOWN]))
    if len(rows) > _MOST_ACTORS_SHOWN:
        screen.print(f"... and {counted(len(rows) - _MOST_ACTORS_SHOWN, 'more actor')}; --json gives all")
