"""A solver that takes part in `auto`."""

from typing import NamedTuple

from taktik._interfaces.model import Options
from taktik._interfaces.run import Run
from taktik._interfaces.solver import Role, Solver
from taktik._interfaces.supervisor import Controls, Launched

_SEED_STRIDE = 1_000_003
_SEEDS = 2**63


class Member(NamedTuple):
    solver: type[Solver]
    role: Role
    options: Options

    def launch(self, lead: Run, controls: Controls, copy: int = 0) -> Launched:
        """Copies of one solver get different seeds."""
        return lead.supervisor.launch(self.solver, self.options, (lead.seed + copy * _SEED_STRIDE) % _SEEDS, controls)
