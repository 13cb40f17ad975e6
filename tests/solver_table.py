"""Writes the manual's table of solvers from the registry: `python tests/solver_table.py`."""

from pathlib import Path

import taktik
from taktik._api.plugins import known_features
from taktik._interfaces.solver import features_of, guarantee, summary

PAGE = Path(__file__).parent.parent / "docs" / "solvers.md"
INTRODUCTION = """\
# Solvers

`python tests/solver_table.py` generates this page from the registry. `taktik info NAME` shows a solver's options and
source, and each problem's page says when a guarantee holds. Every problem also has [`auto`](command-line.md#auto).
"""


def row(solver):
    cells = f"`{solver.name}`", solver.method, guarantee(solver, solver.ratio), solver.label or "", summary(solver)
    own, known = features_of(solver), known_features(taktik.registry().solver("auto", solver.problem))
    return f"| {' | '.join(cells)} |" + (f" {'all' if own == known else ', '.join(own) or 'none'} |" if known else "")


def page():
    registry, lines = taktik.registry(), [INTRODUCTION]
    for problem in registry.problems():
        if registry.package_of(type(problem)) == "taktik":
            has_features = bool(known_features(registry.solver("auto", problem.name)))
            lines += [
                f"## [{problem.name}]({problem.name}.md)\n",
                "| solver | method | guarantee | in the paper | summary |" + " features |" * has_features,
                "| --- " * (5 + has_features) + "|",
            ]
            lines += [
                row(solver)
                for solver in registry.solvers(problem.name)
                if solver.name != "auto" and registry.package_of(solver) == "taktik"
            ]
            lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
