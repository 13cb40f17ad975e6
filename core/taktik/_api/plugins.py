"""The registry of this process."""

import functools

from taktik._interfaces.model import Instance
from taktik._interfaces.result import Result
from taktik._interfaces.solver import Solver, features_of
from taktik._portfolio.auto import auto_for
from taktik._registry.discovery import installed_plugins
from taktik._registry.registry import Registry


@functools.cache
def registry() -> Registry:
    """The installed problems, solvers and formats."""
    return Registry(installed_plugins(), auto_for)


def known_features(solver: type[Solver]) -> list[str]:
    """Those of `auto` are the ones that any solver of its problem knows."""
    members = registry().solvers(solver.problem) if solver.name == "auto" else [solver]
    return sorted({name for member in members for name in features_of(member)})


def _picture_of(instance: Instance, result: Result) -> str | None:
    from taktik._report.picture import picture

    return picture(registry().problem(result.problem), instance, result)


Result._solution_model_of = lambda problem: registry().problem(problem).solution_model
Result._picture_of = _picture_of
