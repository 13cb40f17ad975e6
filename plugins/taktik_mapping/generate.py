"""Random lines, by default with the distributions of the paper's section 7."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

import taktik
from taktik.fields import too_many
from taktik_mapping.instance import Mapping
from taktik_mapping.model import MOST_MACHINES, MOST_PAIRS, MOST_TASKS, Rule


class GeneratorOptions(taktik.Options):
    tasks: int = Field(default=20, ge=0, le=MOST_TASKS)
    machines: int | None = Field(
        default=None, ge=1, le=MOST_MACHINES, description="By default 9, or as many as the rule needs."
    )
    types: int | None = Field(default=None, ge=1, description="By default 4, or fewer if machines are few.")
    shape: Literal["chain", "tree"] = Field(default="chain", description="In a tree, a task feeds any later one.")
    rule: Rule = "specialized"
    split: bool = False
    shortest: int = Field(default=100, ge=0, description="Times are uniform from here to `longest`.")
    longest: int = Field(default=1000, ge=0, le=10**9)
    least_failure: float = Field(default=0.005, ge=0, lt=1, description="Rates are uniform up to `most_failure`.")
    most_failure: float = Field(default=0.02, ge=0, lt=1)
    failure_by: Literal["pair", "task", "machine"] = Field(default="pair", description="What a rate depends on.")
    unable: float = Field(default=0, ge=0, le=1, description="The chance that a machine cannot take a type.")


def generate(options: GeneratorOptions, seed: int) -> Mapping:
    tasks = options.tasks
    machines = options.machines or max(9, tasks if options.rule == "one-to-one" else options.types or 0)
    types = max(1, min(tasks, options.types or min(4, machines)))
    for low, high in (("shortest", "longest"), ("least_failure", "most_failure")):
        if getattr(options, low) > getattr(options, high):
            raise taktik.InputError(f"the option '{low}' is above '{high}'")
    for fault in too_many(tasks * machines, "pairs of a task and a machine", MOST_PAIRS):
        raise taktik.InputError(fault)

    rng = np.random.default_rng(seed)
    names = [f"M{number}" for number in range(1, machines + 1)]
    kinds = rng.permutation(np.concatenate([np.arange(types), rng.integers(types, size=max(0, tasks - types))]))[:tasks]
    durations = rng.integers(options.shortest, options.longest + 1, size=(types, machines)).tolist()
    able = rng.random((types, machines)) >= options.unable
    # Each task or type keeps a machine of its own, so that the line is feasible if the machines are enough.
    claims = kinds if options.rule == "one-to-one" and tasks else np.arange(types)
    able[claims, np.resize(rng.permutation(machines), len(claims))] = True
    times = {
        f"type{kind + 1}": {names[machine]: durations[kind][machine] for machine in np.flatnonzero(able[kind])}
        for kind in range(types)
    }

    size = {"pair": (tasks, machines), "task": (tasks, 1), "machine": (1, machines)}[options.failure_by]
    drawn = rng.uniform(options.least_failure, options.most_failure, size).round(4)
    rates = np.broadcast_to(drawn.clip(options.least_failure, options.most_failure), (tasks, machines))
    records: list[dict[str, Any]] = []
    for number, (kind, row) in enumerate(zip(kinds.tolist(), rates.tolist(), strict=True), 1):
        record: dict[str, Any] = {"name": f"T{number}", "type": f"type{kind + 1}"}
        if number < tasks:
            record["next"] = f"T{number + 1 if options.shape == 'chain' else rng.integers(number + 1, tasks + 1)}"
        own = {name: rate for name, rate in zip(names, row, strict=True) if name in times[record["type"]]}
        records.append(record | {"failure": row[0] if options.failure_by == "task" else own})
    return Mapping.parse(
        {"rule": options.rule, "split": options.split, "machines": names, "times": times, "tasks": records}
    )
