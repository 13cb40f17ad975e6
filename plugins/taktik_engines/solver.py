"""What every compiled search declares. It loads no compiler, so `taktik list` stays quick."""

from typing import ClassVar

from pydantic import Field

import taktik

__all__ = ["CompiledSearch"]


class CompiledSearch(taktik.Solver):
    method = "search"
    parallel = True
    warm_up_on: ClassVar[tuple[tuple[str, object], ...]] = ()
    """The generator's options for an instance that reaches every kernel."""

    class Options(taktik.Options):
        iterations: int | None = Field(default=None, ge=0, description="Stop after this many steps of each worker.")

    def warm_up(self) -> None:
        problem = taktik.registry().problem(self.problem)
        instance = problem.generate(problem.generator_options.parse(dict(self.warm_up_on)), 0)
        taktik.solve(instance, self.name, workers=1, options={"iterations": 1})
