"""The interface of a solver."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from taktik._interfaces import model
from taktik._interfaces.problem import Problem
from taktik._interfaces.run import Run
from taktik.wording import listed

Stage = Literal["start", "search", "proof"]

STAGE_OF_METHOD: dict[str, Stage] = {
    "heuristic": "start",
    "approximation": "start",
    "dp": "start",
    "search": "search",
    "mip": "proof",
    "cp": "proof",
}


@dataclass(frozen=True)
class Role:
    """A solver's part in `auto`.

    The `start` solvers run first, one by one, and must be quick. Then `search` and `proof`
    run side by side. Solvers of one stage take turns, the highest `priority` first, and one
    that returns early hands on its time and workers.
    """

    stage: Stage
    priority: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)
    head_start: float = 0.0
    """For `proof`: the share of the time limit that the search has to itself beforehand."""
    is_specialist: bool = False
    """For `search`: it shares no time with those of a lower priority. They get only what it leaves."""


class Solver:
    """An algorithm. Only `name`, `problem`, `method` and `solve` are required."""

    name: ClassVar[str]
    problem: ClassVar[str]
    method: ClassVar[str]
    """One of heuristic, approximation, dp, mip, cp and search."""
    Options: ClassVar[type[model.Options]] = model.Options
    ratio: ClassVar[float | None] = None
    """A proved limit on objective / optimum, for a run that is not cut short."""
    exact: ClassVar[bool] = False
    """Whether it proves the optimum, given time."""
    citation: ClassVar[str | None] = None
    label: ClassVar[str | None] = None
    """Its name in the cited paper."""
    auto: ClassVar[bool] = True
    """Whether `auto` should use it."""
    parallel: ClassVar[bool] = False
    """Whether it uses `run.workers` threads. `auto` starts a copy a worker of any other search."""
    features: ClassVar[Collection[str]] = ()
    """The features of its problem that it honours. It is never given an instance that uses another."""

    def solve(self, instance: Any, options: Any, run: Run) -> None:
        """Offer solutions and bounds to `run`, and return soon after `run.should_stop()`."""
        raise NotImplementedError

    def declines(self, instance: Any) -> str | None:
        """Why it cannot take this instance, or None if it can."""
        return None

    def proved_ratio(self, instance: Any, options: Any) -> float | None:
        """The ratio for this instance and these options, where it depends on them."""
        return self.ratio

    def role(self, instance: Any) -> Role | None:
        """Its part in `auto` on this instance, or None to stay out."""
        return Role(STAGE_OF_METHOD[self.method]) if self.auto else None

    def warm_up(self) -> None:
        """Compile its kernels and load its libraries, for `taktik warmup` and before a benchmark."""


def why_declined(solver: type[Solver], problem: Problem[Any, Any], instance: Any) -> str | None:
    """The solver itself is asked only about an instance whose features it knows. `auto` leaves them to its members."""
    missing = [name for name in problem.features(instance) if name not in features_of(solver)]
    if missing and solver.name != "auto":
        return f"it does not know the feature{'s' * (len(missing) > 1)} {listed(missing, len(missing))}"
    return solver().declines(problem.for_solvers(instance))


def features_of(solver: type[Solver]) -> list[str]:
    """An older solver may use the name `features` for something else."""
    is_declared = isinstance(solver.features, Collection) and not isinstance(solver.features, str)
    return sorted(name for name in solver.features if isinstance(name, str)) if is_declared else []


def full_name(solver: type[Solver]) -> str:
    return f"{solver.problem}.{solver.name}"


def summary(documented: type) -> str:
    """The first paragraph of the class's own docstring, on one line."""
    return " ".join((documented.__doc__ or "").strip().split("\n\n")[0].split())


def guarantee(solver: type[Solver], ratio: float | None) -> str:
    if solver.exact:
        return "optimal, given time"
    if ratio == 1:
        return "optimal"
    return "none" if ratio is None else f"at most {ratio:.4g} times the optimum"
