"""Marchetti and Munier-Kordon (2006): the example, and the 2-approximation's real ratio."""

import statistics

import taktik
from taktik_buffers import Buffers, analysis
from taktik_buffers.generate import GeneratorOptions, generate
from taktik_buffers.samples import graph

_GRAPHS = 15
_SECONDS = 1.0


def reproduce() -> str:
    return f"{_example()}\n\n{_ratios()}\n"


def _example() -> str:
    channels = [("t1", "t3", 3, 2), ("t2", "t3", 4, 7), ("t3", "t4", 5, 3), ("t4", "t1", 2, 5)]
    instance = graph({"t1": 5, "t2": 2, "t3": 6, "t4": 3}, *channels, free_tokens=True)
    ours, auto = taktik.solve(instance, "double-minimum"), taktik.solve(instance, time_limit=10)

    def capacities(result: taktik.Result) -> str:
        return ", ".join(str(entry.capacity) for entry in result.solution.channels)

    return "\n".join(
        [
            "| example | paper | `double-minimum` | `auto` |",
            "| --- | --- | --- | --- |",
            f"| Z | 105, 40, 70, 42 | {', '.join(map(str, analysis.normalisation(instance)))} | |",
            f"| throughput | 35/3 | {analysis.intrinsic_throughput(instance)} | |",
            f"| capacities | 8, 20, 14, 12 | {capacities(ours)} | {capacities(auto)} |",
            f"| total | 54 | {ours.objective} | {auto.objective} ({auto.status}) |",
        ]
    )


def _balanced(instance: Buffers) -> Buffers:
    """The case of Corollary 1: each duration is the actor's Z."""
    rates = analysis.normalisation(instance)
    actors = [{"name": actor.name, "duration": rate} for actor, rate in zip(instance.actors, rates, strict=True)]
    return instance.model_copy(update={"actors": actors})


def _ratios() -> str:
    lines = [
        "| graphs | paper's ratio | `double-minimum`, mean | least | worst | `auto`, mean | proved by `cuts` |",
        "| --- | --- | --- | --- | --- | --- | --- |",
    ]
    for kind, actors, balanced in [
        ("chain", 10, 0),
        ("assembly", 10, 0),
        ("graph", 6, 0),
        ("graph", 10, 0),
        ("graph", 10, 1),
    ]:
        paper, auto, proved = [], [], 0
        for seed in range(_GRAPHS):
            instance = generate(GeneratorOptions(kind=kind, actors=actors, free_tokens=True), seed)
            instance = _balanced(instance) if balanced else instance
            exact = taktik.solve(instance, "cuts", _SECONDS)
            proved += exact.status == "optimal"
            paper.append(taktik.solve(instance, "double-minimum").objective / exact.bound)
            auto.append(taktik.solve(instance, time_limit=_SECONDS).objective / exact.bound)
        lines.append(
            f"| {kind}, {actors} actors{', Corollary 1' * balanced} | {'1' if balanced else 'at most 2'} "
            f"| {statistics.mean(paper):.3f} | {min(paper):.3f} | {max(paper):.3f} "
            f"| {statistics.mean(auto):.3f} | {proved} of {_GRAPHS} |"
        )
    return "\n".join(lines)
