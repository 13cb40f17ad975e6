"""Buchalski's Table 1: his heuristic against LPT on 40 instances of each of 35 sizes."""

from statistics import mean

import taktik
from taktik_allocation.generate import GeneratorOptions, generate

TASKS = (50, 100, 150, 200, 250)
INSTANCES = 40
AUTO_SECONDS = 0.3
# By machines, then tasks: the heuristic's wins out of 40, and its mean gain in percent.
PAPER = {
    6: [(21, 2.4), (22, 2.7), (22, 3.6), (23, 4.8), (24, 5.4)],
    12: [(20, 2.5), (21, 3.6), (24, 3.8), (25, 4.3), (26, 5.7)],
    18: [(20, 2.5), (21, 3.8), (22, 4.5), (23, 4.7), (25, 6.0)],
    24: [(20, 2.3), (21, 3.7), (23, 4.8), (24, 5.4), (25, 5.9)],
    30: [(20, 2.8), (22, 3.7), (24, 4.6), (24, 5.4), (25, 6.3)],
    36: [(21, 2.7), (22, 3.9), (24, 4.8), (25, 5.8), (26, 7.2)],
    42: [(21, 4.1), (22, 4.4), (23, 5.5), (27, 6.1), (29, 7.6)],
}


def reproduce() -> str:
    lines = [
        "| tasks | machines | wins, paper | wins, here | gain, paper | gain, here | gain with equal units "
        "| makespan of `lpt` | of `buchalski` | of `auto` |",
        "|" + " ---: |" * 10,
    ]
    for machines, claims in PAPER.items():
        lines += [_row(tasks, machines, *claim) for tasks, claim in zip(TASKS, claims, strict=True)]
    return "\n".join(lines)


def _row(tasks, machines, claimed_wins, claimed_gain):
    options = GeneratorOptions(tasks=tasks, machines=machines)
    instances = [generate(options, seed) for seed in range(INSTANCES)]
    makespans = [_makespans(instance) for instance in instances]
    wins = sum(heuristic < lpt for lpt, heuristic, _ in makespans)
    gain = mean(lpt / heuristic - 1 for lpt, heuristic, _ in makespans)
    gain_if_equal = mean(lpt / equal - 1 for lpt, _, equal in makespans)
    auto = taktik.solve(instances[0], time_limit=AUTO_SECONDS, workers=2).objective
    return (
        f"| {tasks} | {machines} | {claimed_wins} | {wins} | {claimed_gain:+.1f}% | {gain:+.1%} | {gain_if_equal:+.1%} "
        f"| {makespans[0][0]:.2f} | {makespans[0][1]:.2f} | {auto:.2f} |"
    )


def _makespans(instance):
    """Of LPT, of the heuristic, and of the heuristic's assignment with LPT's equal units (its step 7)."""
    lpt, heuristic = (taktik.solve(instance, solver, workers=1) for solver in ("lpt", "buchalski"))
    equal = heuristic.solution.model_copy(update={"machines": lpt.solution.machines})
    return lpt.objective, heuristic.objective, taktik.registry().problem("allocation").check(instance, equal)
