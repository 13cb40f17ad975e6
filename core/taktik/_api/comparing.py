"""`taktik.diff`, and the checked plan that it and other commands read."""

import os
from typing import Any

from taktik._api.plugins import registry
from taktik._api.reading import Source, read
from taktik._api.solving import Proposal
from taktik._errors import InputError, InvalidSolutionError
from taktik._files.content import blaming
from taktik._files.results import read_plan, solution_in
from taktik._interfaces.model import Instance
from taktik._solving.ledger import checked
from taktik._tables.hints import Hints
from taktik.views import Report

_AFTER_REPLAN = "after `replan`, name the instance that --save wrote"


def diff(instance: Source, plan: Proposal, other: Proposal, *, other_instance: Source | None = None) -> dict[str, Any]:
    """Two valid plans side by side, as `--json` prints them. `other_instance` is that of the second, if it differs."""
    first = read(instance)
    return compared(first, plan, first if other_instance is None else read(other_instance), other, Hints()).data


def compared(instance: Instance, plan: Proposal, other_instance: Instance, other: Proposal, hints: Hints) -> Report:
    if instance.problem != other_instance.problem:
        raise InputError(
            f"one instance is of the problem {instance.problem}, and the other of {other_instance.problem}"
        )
    advice = "--other-shop names its own instance, such as the state that `replan --save` wrote"
    solutions = valid_solution(instance, plan, hints), valid_solution(other_instance, other, hints, advice)
    return registry().problem(instance.problem).diff(instance, solutions[0], other_instance, solutions[1])


def valid_solution(instance: Instance, plan: Proposal, hints: Hints, advice: str | None = None) -> Any:
    """`advice` follows the broken rule, if the plan is invalid."""
    problem = registry().problem(instance.problem)
    path = os.fspath(plan) if isinstance(plan, str | os.PathLike) else ""
    with blaming(path):
        stored = read_plan(path, problem, instance, hints._replace(sheet=None)) if path else plan
        try:
            return checked(problem, instance, solution_in(stored, problem.name))[0]
        except InvalidSolutionError as error:
            if advice is None and isinstance(stored, dict) and ("replanning" in stored or stored.get("relaxed")):
                advice = _AFTER_REPLAN
            raise InvalidSolutionError(
                f"{path or 'the plan'} is invalid: {error}{f'; {advice}' if advice else ''}"
            ) from None
