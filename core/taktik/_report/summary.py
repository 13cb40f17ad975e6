"""A result in plain words, for every kind of output."""

import math
from typing import Any

from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Result
from taktik.views import Cell, Description
from taktik.wording import figure


def described(problem: Problem[Any, Any], instance: Instance, result: Result) -> Description:
    return Description() if result.solution is None else problem.describe(instance, result.solution)


def headline(result: Result, objective_name: str) -> str:
    if result.status == "infeasible":
        return f"Infeasible: {result.reason}"
    if result.objective is None:
        return "No solution was found, and none is ruled out. Try a longer time limit or another solver."
    answer = f"{objective_name[:1].upper()}{objective_name[1:]} {figure(result.objective)}"
    if result.status == "optimal":
        return f"{answer}: proved optimal."
    if result.gap is None or result.bound is None:
        return f"{answer}: valid; how far from optimal is not known."
    return f"{answer}: the optimum is at most {percent_up(result.gap)} lower."


def percent_up(share: float) -> str:
    """Rounded up, so that a small gap never reads as none."""
    return f"{math.ceil(share * 10_000 - 1e-9) / 100:.2f}%"


def summary_rows(result: Result, objective_name: str) -> list[tuple[str, Cell]]:
    found_by = "" if result.found_by in (None, result.solver) else f" (found by {result.found_by})"
    rows: list[tuple[str, Cell]] = [
        ("status", result.status),
        (objective_name, result.objective),
        ("bound", result.bound),
        ("gap", None if result.gap is None else percent_up(0 if result.status == "optimal" else result.gap)),
        ("solver", result.solver + found_by),
        ("seconds", round(result.seconds, 2)),
    ]
    return [(name, value) for name, value in rows if value is not None]


def cell_text(cell: Cell, share: bool = False) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str):
        return cell
    return f"{cell:.2%}" if share else figure(cell)
