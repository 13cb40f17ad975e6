"""Random instances with the paper's distributions."""

import random

from pydantic import Field

import taktik
from taktik.fields import MOST_RECORDS, too_many
from taktik_allocation.model import MOST_MACHINES, MOST_PAIRS, MOST_UNITS, Allocation

_TIMES = [fifths / 5 for fifths in range(1, 51)]


class GeneratorOptions(taktik.Options):
    tasks: int = Field(default=50, ge=0, le=MOST_RECORDS, description="Their times are drawn from 0.2, 0.4, ... 10.")
    machines: int = Field(default=6, ge=1, le=MOST_MACHINES, description="Every machine can take every task.")
    units: int = Field(default=10_000, ge=1, le=MOST_UNITS, description="At a few a machine, units are scarce.")


def generate(options: GeneratorOptions, seed: int) -> Allocation:
    if faults := list(too_many(options.tasks * options.machines, "pairs of a task and a machine", MOST_PAIRS)):
        raise taktik.InputError(faults)
    rng = random.Random(seed)
    machines = [f"M{number}" for number in range(1, options.machines + 1)]

    def table() -> dict[str, float]:
        return dict(zip(machines, rng.choices(_TIMES, k=len(machines)), strict=True))

    tasks = [{"name": f"T{number}", "fixed": table(), "scalable": table()} for number in range(1, options.tasks + 1)]
    return Allocation.parse({"units": options.units, "machines": machines, "tasks": tasks})
