"""Bot-approx's real ratio against the optimum that arc-flow proves, with LPT and with Multifit."""

import statistics

import taktik
from taktik_fleet.generate import GeneratorOptions, generate

_INSTANCES = 25
_SECONDS = 2
# Jobs, periods and the largest demand: from fleets of about one team to fleets of many.
_SIZES = [(3, 6, 12), (5, 10, 30), (10, 20, 40), (10, 20, 90), (30, 100, 100), (10, 10, 150)]
_METHODS = {
    "Bot-approx, LPT": ("bot-approx", {}),
    "Bot-approx, Multifit": ("bot-approx", {"packer": "multifit"}),
    "least volume alone, LPT": ("min-volume", {"packer": "lpt"}),
    "`auto`": ("auto", {}),
}


def reproduce() -> str:
    lines = [
        f"| jobs | periods | mean optimum | proved | paper's limit | {' | '.join(_METHODS)} |",
        "| ---: " * (5 + len(_METHODS)) + "|",
    ]
    lines += [_row(*size) for size in _SIZES]
    return "\n".join(["Ratio to the optimum: the mean, and the worst in brackets.", "", *lines, ""])


def _row(jobs: int, periods: int, demand: int) -> str:
    ratios: dict[str, list[float]] = {name: [] for name in _METHODS}
    optima, proved = [], 0
    for seed in range(_INSTANCES):
        instance = generate(GeneratorOptions(jobs=jobs, periods=periods, demand=demand), seed)
        exact = taktik.solve(instance, "arc-flow", _SECONDS, workers=1)
        # Without a proof the bound stands in, which can only overstate a ratio.
        optima.append(exact.bound)
        proved += exact.status == "optimal"
        for name, (solver, options) in _METHODS.items():
            result = taktik.solve(instance, solver, _SECONDS, workers=2, options=options)
            ratios[name].append(result.objective / exact.bound)
    cells = [f"{statistics.mean(own):.3f} ({max(own):.3f})" for own in ratios.values()]
    size = f"{jobs} | {periods} | {statistics.mean(optima):.0f}"
    return f"| {size} | {proved} of {_INSTANCES} | 1.333 | {' | '.join(cells)} |"


if __name__ == "__main__":
    print(reproduce())
