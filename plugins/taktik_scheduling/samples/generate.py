"""Random instances: the paper's office tasks, flexible job shops, large task graphs, factories and plants."""

import random
from typing import Any, Literal

from pydantic import Field

import taktik
from taktik.fields import MOST_RECORDS, too_many
from taktik_scheduling.model import Scheduling
from taktik_scheduling.model.limits import MOST_ALTERNATIVES, MOST_MACHINES
from taktik_scheduling.samples.factories import as_a_plant, factory, under_way


class GeneratorOptions(taktik.Options):
    kind: Literal["office", "shop", "graph", "factory", "plant"] = Field(
        default="office",
        description="office: a few chains, as in the paper. shop: a flexible job shop. graph: 0-2 random predecessors. "
        "factory: shifts, operators, setups and due dates. plant: a factory with setters, loads, a material, "
        "overlaps and holds.",
    )
    tasks: int = Field(default=20, ge=0, le=MOST_RECORDS)
    machines: int = Field(default=4, ge=1, le=MOST_MACHINES)
    precedences: int | None = Field(default=None, ge=0, description="For office; by default a third of the tasks.")
    jobs: int | None = Field(
        default=None, ge=1, description="For shop, factory and plant; by default it follows from the tasks."
    )
    flexibility: int = Field(default=2, ge=1, description="For shop: the most machines that can take a task.")
    under_way: bool = Field(
        default=False,
        description="For factory and plant: with begun work, overtime, an absence and steps outside the shop.",
    )
    shortest: int = Field(default=1, ge=0, description="Durations are uniform from here to `longest`.")
    longest: int = Field(default=30, ge=0, le=10**9)


def generate(options: GeneratorOptions, seed: int) -> Scheduling:
    if options.shortest > options.longest:
        raise taktik.InputError("the option 'shortest' is above 'longest'")
    if options.kind in ("factory", "plant"):
        steps = range(options.shortest, options.longest + 1)
        rng = random.Random(seed)
        shop = factory(options.tasks, options.machines, options.jobs, steps, rng)
        shop = under_way(shop, rng) if options.under_way else shop
        return Scheduling.parse(as_a_plant(shop, rng) if options.kind == "plant" else shop)
    each = min(options.flexibility, options.machines) if options.kind == "shop" else options.machines
    for fault in too_many(options.tasks * each, "pairs of a task and a machine", MOST_ALTERNATIVES):
        raise taktik.InputError(fault)
    rng = random.Random(seed)
    machines = [f"M{number}" for number in range(1, options.machines + 1)]
    tasks = {"office": _chains, "shop": _jobs, "graph": _graph}[options.kind](options, rng)
    times = range(options.shortest, options.longest + 1)
    for task in tasks:
        able = machines
        if options.kind == "shop":
            able = [machines[at] for at in sorted(rng.sample(range(len(machines)), rng.randint(1, each)))]
        task["durations"] = dict(zip(able, rng.choices(times, k=len(able)), strict=True))
    return Scheduling.parse({"machines": machines, "tasks": tasks})


def _chains(options: GeneratorOptions, rng: random.Random) -> list[dict[str, Any]]:
    """Every task has at most one predecessor and one successor."""
    count = options.tasks // 3 if options.precedences is None else options.precedences
    if count > max(0, options.tasks - 1):
        raise taktik.InputError(f"chains of {options.tasks} tasks hold at most {max(0, options.tasks - 1)} precedences")
    tasks: list[dict[str, Any]] = [{"name": f"T{number}"} for number in range(1, options.tasks + 1)]
    shuffled = rng.sample(tasks, len(tasks))
    for position in rng.sample(range(1, len(tasks)), count):
        shuffled[position]["after"] = [shuffled[position - 1]["name"]]
    return tasks


def _jobs(options: GeneratorOptions, rng: random.Random) -> list[dict[str, Any]]:
    jobs = options.jobs or max(1, -(-options.tasks // options.machines))
    return [
        {"name": f"J{job}.{step}", "job": f"J{job}", "after": [f"J{job}.{step - 1}"] if step > 1 else []}
        for job in range(1, min(jobs, options.tasks) + 1)
        for step in range(1, (options.tasks - job) // jobs + 2)
    ]


def _graph(options: GeneratorOptions, rng: random.Random) -> list[dict[str, Any]]:
    def predecessors(number: int) -> list[str]:
        count = min(number - 1, rng.choices((0, 1, 2), (1, 5, 4))[0])
        return [f"T{earlier}" for earlier in sorted(rng.sample(range(1, number), count))]

    return [{"name": f"T{number}", "after": predecessors(number)} for number in range(1, options.tasks + 1)]
