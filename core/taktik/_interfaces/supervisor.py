"""What a portfolio such as `auto` needs to run other solvers on its own instance."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn, Protocol

from taktik._interfaces.model import Options


@dataclass
class Controls:
    """A portfolio may turn these while the solver runs. The last two are the solver's signals to it."""

    workers: int
    until: float
    """The moment on the solve's clock at which its share of the time ends."""
    may_compile: Callable[[], bool] = lambda: True
    is_parked: bool = False
    """While set, `should_stop` blocks, which lends the solver's worker to another."""
    is_cancelled: bool = False
    has_loaded: bool = False
    wants_compile: bool = False


class Launched(Protocol):
    controls: Controls

    @property
    def is_over(self) -> bool:
        """Whether the solver has returned, or has used up its grace."""

    def wait(self, seconds: float) -> None: ...


class Supervisor(Protocol):
    """A `solver` is a subclass of `taktik.Solver`."""

    time_limit: float
    deadline: float

    @property
    def seconds(self) -> float:
        """The solve's clock, which stands still during a compile."""

    @property
    def is_over(self) -> bool:
        """Whether the solve is settled or was stopped, whatever time is left."""

    @property
    def is_settled(self) -> bool:
        """Whether the optimum or infeasibility is proved."""

    def launch(self, solver: type[Any], options: Options, seed: int, controls: Controls) -> Launched:
        """Start a solver on a thread of its own. It shares the best solution and the bounds."""

    def blame(self, solver: type[Any], error: Exception) -> None:
        """Record an error that a solver raised before it was launched."""

    def warn(self, message: str) -> None: ...

    def decline(self, message: str) -> NoReturn:
        """End the solve with a `DeclinedError`."""
