"""A result in plain words, for every kind of output."""

import math
from datetime import date, datetime
from itertools import zip_longest
from typing import Any

from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Result
from taktik._reading import offered
from taktik.dates import date_text
from taktik.memory import collector_paused
from taktik.views import Cell, Description
from taktik.wording import brief, counted, figure

# Past this gap, the bound is more likely to be at fault than the solution.
_WIDEST_TELLING_GAP = 0.5
_MOST_LIFTED = 20


def described(problem: Problem[Any, Any], instance: Instance, result: Result) -> Description:
    with collector_paused():
        return Description() if result.solution is None else problem.describe(instance, result.solution)


def headline(result: Result, objective_name: str, is_brief: bool = False) -> str:
    if result.status == "infeasible":
        return f"Infeasible{' for this reading' * bool(result.doubts)}: {result.reason}"
    if result.objective is None:
        missed = f" {result.reason}" if result.reason else ""
        return f"No solution was found, and none is ruled out.{missed} Try a longer time limit or another solver."
    answer = f"{objective_name[:1].upper()}{objective_name[1:]} {(brief if is_brief else figure)(result.objective)}"
    if result.status == "optimal":
        unproved = [priority.name for priority in result.priorities if not priority.proved]
        verdict = "optimal for this reading" if result.doubts else "proved optimal"
        return f"{answer}: {verdict}." + "".join(f" The {name} may still be lowered." for name in unproved[:1])
    if result.gap is None or result.bound is None:
        return f"{answer}: valid; how far from optimal is not known."
    if result.gap > _WIDEST_TELLING_GAP:
        bound = brief(result.bound, down=True) if is_brief else figure(result.bound)
        return f"{answer}: valid. The bound, {bound}, is too low to say how good that is."
    return f"{answer}: the optimum is at most {percent_up(result.gap)} lower."


def verdict(result: Result, description: Description, headline: str) -> str:
    """How good the solution is. A planner reads that without the objective and its bound."""
    if not description.is_for_planners:
        return headline
    scope = " without what was lifted" * bool(result.relaxed)
    counts_moves = ", counting the cost of moving tasks" * bool((result.replanning or {}).get("change_cost"))
    if result.status == "optimal":
        scope += counts_moves
        return f"The plan is checked, and {'optimal for this reading' if result.doubts else 'proved optimal'}{scope}."
    if result.gap is None or result.gap > _WIDEST_TELLING_GAP:
        return "The plan is checked. A better one may exist."
    return f"The plan is checked. No plan is more than {percent_up(result.gap)} better{counts_moves}."


def relaxations(result: Result) -> list[str]:
    """What `--relax` has lifted, in sentences."""
    if not (texts := [str(record.get("text")) for record in result.relaxed or ()]):
        return []
    count = f"{counted(len(texts), 'rule')} {'is' if len(texts) == 1 else 'are'}"
    more = [f"... and {len(texts) - _MOST_LIFTED:,} more, which the JSON result lists."] * (len(texts) > _MOST_LIFTED)
    return [f"No plan was found that keeps every rule, so {count} lifted.", *texts[:_MOST_LIFTED], *more]


def doubts(result: Result) -> list[str]:
    """Each with a line for each of its answers."""
    return [
        "\n".join([f"Doubt: {doubt.message}", *offered(zip_longest(doubt.answers, doubt.meanings, fillvalue=""))])
        for doubt in result.doubts
    ]


def changes(result: Result, description: Description) -> list[str]:
    """What `replan` has done, in sentences, but for those that are alerts."""
    sentences = (result.replanning or {}).get("summary")
    return [str(text) for text in sentences if text not in description.alerts] if isinstance(sentences, list) else []


def percent_up(share: float) -> str:
    """Rounded up, so that a small gap never reads as none."""
    return f"{math.ceil(share * 10_000 - 1e-9) / 100:.2f}%"


def summary_rows(result: Result, objective_name: str, description: Description) -> list[tuple[str, Cell]]:
    found_by = "" if result.found_by in (None, result.solver) else f" (found by {result.found_by})"
    rows: list[tuple[str, Cell]] = [
        *description.measures,
        ("status", result.status),
        (objective_name, None if objective_name in dict(description.measures) else result.objective),
        ("bound", result.bound),
        ("gap", None if result.gap is None else percent_up(0 if result.status == "optimal" else result.gap)),
        ("solver", result.solver + found_by),
        ("seconds", round(result.seconds, 2)),
        *description.facts,
    ]
    return [(name, value) for name, value in rows if value is not None]


def cell_text(cell: Cell, share: bool = False, is_brief: bool = False) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str):
        return cell
    if isinstance(cell, datetime):
        return date_text(cell)
    if isinstance(cell, date):
        return cell.isoformat()
    return f"{cell:.2%}" if share else brief(cell) if is_brief else figure(cell)
