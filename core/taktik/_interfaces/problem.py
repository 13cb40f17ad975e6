"""The interface of a problem kind."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Generic, TypeVar

from taktik._errors import InputError
from taktik._interfaces.model import Instance, Options, Solution
from taktik.tables import Layout
from taktik.views import Description, Table

InstanceT = TypeVar("InstanceT", bound=Instance)
SolutionT = TypeVar("SolutionT", bound=Solution)


class Problem(Generic[InstanceT, SolutionT]):
    """A kind of problem. Only `name`, the two models and `check` are required."""

    name: ClassVar[str]
    instance_model: type[InstanceT]
    solution_model: type[SolutionT]
    objective_name: ClassVar[str] = "objective"
    tolerance: ClassVar[float] = 0.0
    """The relative distance at which a bound counts as meeting the objective."""
    generator_options: ClassVar[type[Options]] = Options
    starter: ClassVar[str | None] = None
    """A module with a solver class `Starter`, which `taktik new-plugin` copies."""

    def check(self, instance: InstanceT, solution: SolutionT) -> float | Fraction:
        """Return the objective, or raise `InvalidSolutionError` with the broken rule."""
        raise NotImplementedError

    def lower_bound(self, instance: InstanceT) -> float | Fraction | None:
        """A proved bound that is quick to compute; every solve begins with it."""
        return None

    def objective_step(self, instance: InstanceT) -> int | Fraction | None:
        """A number of which the optimum is a whole multiple. Bounds are rounded up to it."""
        return None

    def infeasibility(self, instance: InstanceT) -> str | None:
        """Why no solution exists, where a quick test proves that."""
        return None

    def describe(self, instance: InstanceT, solution: SolutionT) -> Description:
        """A valid solution as facts, tables and charts."""
        return Description(tables=[Table.of(name, records) for name, records in solution])

    def layouts(self) -> Sequence[Layout]:
        """How instances stand in spreadsheets. `taktik convert` writes the first that fits."""
        return ()

    def generate(self, options: Any, seed: int) -> InstanceT:
        """A random instance; `options` is of the class `generator_options`."""
        raise InputError(f"the problem {self.name} has no generator")

    def tiny_instances(self, seed: int) -> Iterable[InstanceT]:
        """For the conformance kit: edge cases and random instances that `brute_force` can take."""
        return ()

    def near_ties(self, seed: int) -> Iterable[InstanceT]:
        """For the conformance kit: tiny instances whose numbers nearly tie, at sizes up to the problem's limits."""
        return ()

    def hard_instances(self, seed: int) -> Iterable[InstanceT]:
        """For the conformance kit: instances that keep a solver busy, to try the time limit on."""
        return ()

    def brute_force(self, instance: InstanceT) -> float | Fraction | None:
        """The optimum of a tiny instance, by enumeration; None if it is infeasible."""
        raise NotImplementedError
