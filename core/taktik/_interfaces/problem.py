"""The interface of a problem kind."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from taktik._errors import InputError
from taktik._interfaces.model import Instance, Options, Solution
from taktik.dates import Timescale
from taktik.replanning import Budget, Relaxation, Request, Revision, Trial
from taktik.tables import Layout
from taktik.views import Description, Explanation, ListRequest, Report, Table

InstanceT = TypeVar("InstanceT", bound=Instance)
SolutionT = TypeVar("SolutionT", bound=Solution)


class Evaluation(NamedTuple):
    """What a valid solution achieves."""

    priorities: tuple[float | Fraction, ...]
    """The objective, and then the values that decide a tie, in their order."""
    measures: Mapping[str, float | Fraction]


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

    def check_priorities(self, instance: InstanceT, solution: SolutionT) -> Evaluation:
        """The check, for a problem that has several priorities or measures."""
        return Evaluation((self.check(instance, solution),), {})

    def priority_names(self, instance: InstanceT) -> Sequence[str]:
        return [self.objective_name]

    def features(self, instance: InstanceT) -> Collection[str]:
        """The names of the features in use. A solver that does not declare them all is declined."""
        return ()

    def for_solvers(self, instance: InstanceT) -> InstanceT:
        """The same instance as solvers are given it, such as with numbers in place of dates."""
        return instance

    def timescale(self, instance: InstanceT) -> Timescale | None:
        """What the dates in the tables of a solution stand for."""
        return None

    def lower_bound(self, instance: InstanceT) -> float | Fraction | None:
        """A proved bound that is quick to compute; every solve begins with it."""
        return None

    def later_bounds(self, instance: InstanceT) -> Sequence[float | Fraction]:
        """Such bounds for the priorities after the first."""
        return ()

    def objective_step(self, instance: InstanceT) -> int | Fraction | None:
        """A number of which the optimum is a whole multiple. Bounds are rounded up to it."""
        return None

    def infeasibility(self, instance: InstanceT) -> str | None:
        """Why no solution exists, where a quick test proves that. If all lie past a limit, it raises `InputError`."""
        return None

    def describe(self, instance: InstanceT, solution: SolutionT) -> Description:
        """A valid solution as facts, tables and charts."""
        return Description(tables=[Table.of(name, records) for name, records in solution])

    def explain(self, instance: InstanceT, solution: SolutionT, subject: str | None) -> Explanation:
        """Why a valid solution is no better, as a whole or for the part that `subject` names."""
        raise InputError(f"the problem {self.name} has no explanations")

    def revise(self, instance: InstanceT, request: Request, solve: Trial) -> Revision:
        """For `replan`. The instance that gives the new plan."""
        raise InputError(f"the problem {self.name} cannot be replanned; solve it again")

    def is_revised(self, instance: InstanceT) -> bool:
        """Whether it came from `revise`. `replan --save` replaces no other input."""
        return False

    def can_relax(self, instance: InstanceT) -> bool:
        """Whether it has rules that `relax` could lift."""
        return False

    def relax(self, instance: InstanceT, start: SolutionT | None, solve: Trial, budget: Budget) -> Relaxation:
        """For `--relax`, if `can_relax` holds. Where no solution is found, it gives up as little as it can."""
        return Relaxation(instance, start)

    def promise(self, instance: InstanceT, subject: str, request: Request, solve: Trial, budget: Budget) -> Report:
        """For `promise`. When the part that `subject` names, and that the old solution lacks, can be done."""
        raise InputError(f"the problem {self.name} has no orders to promise")

    def diff(self, instance: InstanceT, solution: SolutionT, other_instance: InstanceT, other: SolutionT) -> Report:
        """Two valid solutions side by side."""
        raise InputError(
            f"the problem {self.name} cannot set plans side by side; `taktik check` gives each one's value"
        )

    def work_lists(self, instance: InstanceT, solution: SolutionT, request: ListRequest) -> Sequence[Table]:
        """For `lists`. Each is printed under its name."""
        raise InputError(f"the problem {self.name} has no work lists")

    def layouts(self) -> Sequence[Layout]:
        """How instances stand in spreadsheets. `taktik convert` writes the first that fits."""
        return ()

    def generate(self, options: Any, seed: int) -> InstanceT:
        """A random instance; `options` is of the class `generator_options`."""
        raise InputError(f"the problem {self.name} has no generator")

    def tiny_instances(self, seed: int) -> Iterable[InstanceT]:
        """For the conformance kit: edge cases and random instances that `brute_force` can take."""
        return ()

    def tiny_instances_with(self, features: Collection[str], seed: int) -> Iterable[InstanceT]:
        """For the conformance kit: tiny instances that use some or all of these features, and no others."""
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

    def best_priorities(self, instance: InstanceT) -> tuple[float | Fraction, ...] | None:
        """The same for a problem that has several priorities."""
        optimum = self.brute_force(instance)
        return None if optimum is None else (optimum,)
