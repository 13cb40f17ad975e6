"""The registry of this process."""

import functools

from taktik._interfaces.model import Instance
from taktik._interfaces.result import Result
from taktik._portfolio.auto import auto_for
from taktik._registry.discovery import installed_plugins
from taktik._registry.registry import Registry


@functools.cache
def registry() -> Registry:
    """The installed problems, solvers and formats."""
    return Registry(installed_plugins(), auto_for)


def _picture_of(instance: Instance, result: Result) -> str | None:
    from taktik._report.picture import picture

    return picture(registry().problem(result.problem), instance, result)


Result._solution_model_of = lambda problem: registry().problem(problem).solution_model
Result._picture_of = _picture_of
