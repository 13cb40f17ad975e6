"""What still holds of a stored result, given an instance."""

from collections.abc import Mapping
from typing import Any

from taktik._errors import InputError, InvalidSolutionError
from taktik._interfaces.model import Instance, digest_of
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Priority, Result
from taktik._solving.clock import Clock
from taktik._solving.ledger import Author, Ledger
from taktik._solving.outcome import gap, result_of
from taktik.wording import figure

_ROUNDING = 1e-9
_PROVENANCE = ("solver", "found_by", "seconds", "seed", "warnings", "iterations")


def is_about(claims: Mapping[str, Any], instance: Instance) -> bool:
    """Whether a stored result is known to be of this very instance."""
    return "instance_digest" in claims and claims["instance_digest"] == digest_of(instance)


def reviewed(problem: Problem[Any, Any], instance: Instance, solution: object, claims: Mapping[str, Any]) -> Result:
    """The solution, checked anew. Claims that contradict it fail; a stored bound counts for its own instance only."""
    ledger, author = Ledger(problem, instance, Clock()), Author("check", "")
    ledger.record(solution, author)
    ledger.step = problem.objective_step(instance)
    ledger.later_bounds = problem.later_bounds(instance)
    if (quick := problem.lower_bound(instance)) is not None:
        ledger.raise_bound(quick, author)
    own = result_of(ledger, solver=author.name)
    if is_about(claims, instance) or not claims.get("instance_digest"):  # else its figures are of another instance
        _require_consistent(problem, problem.priority_names(instance)[0], claims, own.objective or 0)
    fields = {**dict(own), "found_by": None, **{key: claims[key] for key in _PROVENANCE if key in claims}}
    if is_about(claims, instance):
        fields |= {"history": claims.get("history", []), **{key: claims.get(key) for key in ("replanning", "relaxed")}}
        if own.status != "optimal" and (bound := claims.get("bound")) is not None:
            bound = max(bound, bound if own.bound is None else own.bound)
            # The figures alone do not tell: two large ones can differ, and yet be stored as the same number.
            status = "optimal" if claims.get("status") == "optimal" else "feasible"
            fields |= {"bound": bound, "gap": gap(own.objective, bound), "status": status}
        fields["priorities"] = _with_stored_proofs(own, claims, fields["status"])
    result = Result.parse(fields)
    result._instance = instance
    return result


def restated(problem: Problem[Any, Any], instance: Instance, result: Result) -> Result:
    """A result's solution for another instance, with only what is quickly proved of that."""
    return reviewed(problem, instance, result.solution, {key: getattr(result, key) for key in _PROVENANCE})


def _with_stored_proofs(own: Result, claims: Mapping[str, Any], status: str) -> list[Priority]:
    """A priority stays proved while it and all before it are as they were stored."""
    stored, is_proved, priorities = claims.get("priorities"), status == "optimal", []
    for at, priority in enumerate(own.priorities):
        proved = {**dict(priority), "proved": True}
        was_proved = isinstance(stored, list) and stored[at : at + 1] == [proved]
        is_proved = is_proved and (at == 0 or priority.proved or was_proved)
        priorities.append(Priority.parse(proved) if is_proved else priority)
    return priorities


def _require_consistent(problem: Problem[Any, Any], name: str, claims: Mapping[str, Any], objective: float) -> None:
    for key in ("objective", "bound"):
        if not isinstance(claims.get(key), int | float | None):
            raise InputError(f"'{key}' must be a number")
    bound, slack = claims.get("bound"), abs(objective) * problem.tolerance
    if claims.get("objective") is not None and abs(claims["objective"] - objective) > max(slack, _ROUNDING):
        raise InvalidSolutionError(
            f"it claims the {name} {claims['objective']}, but its solution has {figure(objective)}"
        )
    if bound is not None and bound - objective > slack:
        raise InvalidSolutionError(f"it claims the bound {bound}, above its solution's {figure(objective)}")
    if claims.get("status") == "optimal" and (bound is None or objective - bound > slack):
        raise InvalidSolutionError("it claims to be optimal, but its bound does not meet its objective")
