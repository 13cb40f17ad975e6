"""The experiments of section 7 of INRIA RR-7479, on instances drawn with its distributions."""

from collections.abc import Iterable, Sequence
from statistics import mean

import taktik
from taktik_mapping import Mapping
from taktik_mapping.generate import GeneratorOptions, generate

LABELS = {
    "random": "H1",
    "rank": "H2",
    "heterogeneity": "H3",
    "performance": "H4",
    "fastest": "H4w",
    "reliable": "H4f",
}


def reproduce() -> str:
    return "\n\n".join([_large_lines(), _factors(), _reach_of_the_programs()])


def _large_lines() -> str:
    settings = [
        ("5: m = 50, p = 5", "H1 and H4f are far behind", {"machines": 50, "types": 5}, (50, 100, 150)),
        ("6: m = 10, p = 2", "H4 is slightly below the others", {"machines": 10, "types": 2}, (10, 50, 100)),
        ("7: m = 100, p = 5", "H4w is best", {"machines": 100, "types": 5}, (100, 150, 200)),
        (
            "8: m = 10, p = 5, f ≤ 10%",
            "only H2 does well",
            {"machines": 10, "types": 5, "least_failure": 0, "most_failure": 0.1},
            (10, 50, 100),
        ),
    ]
    rows = []
    for figure, claim, options, sizes in settings:
        lines = [_drawn(seed, tasks=tasks, **options) for tasks in sizes for seed in range(10)]
        periods = [mean(_period(line, solver) for line in lines) for solver in [*LABELS, "auto"]]
        rows.append([figure, claim, *(f"{period:,.0f}" for period in periods)])
    return _table(["Mean period (ms), figure", "The paper says", *LABELS.values(), "`auto`"], rows)


def _factors() -> str:
    small = [
        _drawn(100 * tasks + seed, tasks=tasks, machines=5, types=2) for tasks in range(3, 16) for seed in range(3)
    ]
    proofs = [taktik.solve(line, "flow-mip", workers=1) for line in small]
    assert all(proof.status == "optimal" for proof in proofs)
    square = [
        _drawn(100 * types + seed, tasks=100, machines=100, types=types, failure_by="task")
        for types in range(10, 101, 10)
        for seed in range(3)
    ]
    paired = [line.model_copy(update={"rule": "one-to-one"}) for line in square]
    matched = [_period(line, "bottleneck") for line in paired]
    rows = []
    for name, lines, optima, claims in (
        ("m = 5, p = 2, over the optimum", small, [proof.objective for proof in proofs], (1.73, 1.58, 1.33)),
        ("m = n = 100, specialized, over the one-to-one optimum", square, matched, (1.84, 1.75, 1.28)),
        ("m = n = 100, one-to-one, over its optimum", paired, matched, (1.84, 1.75, 1.28)),
    ):
        factors = [
            mean(_period(line, solver) / optimum for line, optimum in zip(lines, optima, strict=True))
            for solver in ("rank", "heterogeneity", "fastest", "auto")
        ]
        cells = [cell for pair in zip(claims, factors, strict=False) for cell in pair] + factors[-1:]
        rows.append([name, *(f"{cell:.2f}" for cell in cells)])
    return _table(["Mean factor", "H2, paper", "H2", "H3, paper", "H3", "H4w, paper", "H4w", "`auto`"], rows)


def _reach_of_the_programs() -> str:
    rows = []
    for tasks in (10, 15, 20):
        lines = [_drawn(seed, tasks=tasks, machines=9, types=4) for seed in range(2)]
        cells = []
        for solver in ("big-m-mip", "flow-mip", "auto"):
            results = [taktik.solve(line, solver, time_limit=3, workers=2) for line in lines]
            proved = sum(result.status == "optimal" for result in results)
            cells.append(f"{proved} of {len(lines)}, {mean(result.seconds for result in results):.1f} s")
        rows.append([str(tasks), "solved" if tasks <= 15 else "not solved", *cells])
    return _table(
        ["Tasks (m = 9, p = 4), proved in 3 s", "The paper's MIP", "`big-m-mip`", "`flow-mip`", "`auto`"], rows
    )


def _drawn(seed: int, **options: object) -> Mapping:
    return generate(GeneratorOptions(**options), seed)


def _period(line: Mapping, solver: str) -> float:
    options = {"iterations": 200_000} if solver == "auto" else {}
    return taktik.solve(line, solver, workers=1, options=options).objective


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])
