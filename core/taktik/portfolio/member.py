"""A solver that takes part in `auto`."""

from typing import NamedTuple

from taktik.model import Options
from taktik.solver import Role, Solver
from taktik.solving.runner import SolverRun

_SEED_STRIDE = 1_000_003
_SEEDS = 2**63


class Member(NamedTuple):
    solver: type[Solver]
    role: Role
    options: Options

    def prepare(self, lead: SolverRun, workers: int, until: float, copy: int = 0) -> SolverRun:
        """A run that is ready to launch. Copies of one solver get different seeds."""
        seed = (lead.seed + copy * _SEED_STRIDE) % _SEEDS
        return SolverRun(lead.session, self.solver, self.options, seed, workers, until)
