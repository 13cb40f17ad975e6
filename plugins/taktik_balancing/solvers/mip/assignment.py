"""The assignment model: how many pieces of each kind go to each machine."""

from typing import Any

import taktik
from taktik_balancing.bounds import known_bound
from taktik_balancing.data import ProblemData, data_of
from taktik_balancing.model import Balancing

_MOST_VARIABLES = 30_000


def why_declined(data: ProblemData) -> str | None:
    if len(data.sizes) * data.machines > _MOST_VARIABLES:
        return f"the sizes times the machines are more than {_MOST_VARIABLES:,}"
    return None


def solve(instance: Balancing, run: taktik.Run) -> None:
    from taktik_engines.mip import Mip

    data = data_of(instance)
    start = data.encode(run.best)
    low, high = known_bound(instance, run), data.peak(start)
    program = Mip()
    peak = program.variable(low, high, integer=True, cost=1)
    held: list[list[int]] = []
    for _ in range(data.machines):
        if run.should_stop():
            return
        held.append([program.variable(0, count, integer=True) for count in data.counts])
        program.at_most({**dict(zip(held[-1], data.sizes, strict=True)), peak: -1}, 0)
    for kind, count in enumerate(data.counts):
        program.equal({row[kind]: 1 for row in held}, count)

    def offer(values: Any) -> None:
        data.offer(run, [{kind: round(values[variable]) for kind, variable in enumerate(row)} for row in held])

    def raise_bound(bound: float) -> None:
        if bound > low:  # up to there it only repeats what the program was told
            run.raise_bound(bound * data.tick)

    first = {row[kind]: count for row, contents in zip(held, start, strict=False) for kind, count in contents.items()}
    program.solve(run, start={**first, peak: high}, on_solution=offer, on_bound=raise_bound)
