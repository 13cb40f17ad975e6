"""A large-neighbourhood search whose move is the exact repacking of a few machines."""

import taktik
from taktik_balancing.data import data_of
from taktik_balancing.first_fit import starting_packing
from taktik_balancing.model import Balancing
from taktik_engines.solver import CompiledSearch

# The pieces of a group must add up to less than 2^63.
_LARGEST_SIZE = 2**50


class Search(CompiledSearch):
    """Repack pairs and small groups of machines exactly, to relieve the fullest.

    Where a group is the whole instance, a repacking that fails proves a bound.
    Of a large count, only a few pieces a machine can move.
    """

    name = "search"
    problem = "balancing"

    def declines(self, instance: Balancing) -> str | None:
        if data_of(instance).largest > _LARGEST_SIZE:
            return "the sizes span more than 15 digits; use fewer decimals"
        return None

    def solve(self, instance: Balancing, options: CompiledSearch.Options, run: taktik.Run) -> None:
        start = starting_packing(instance, run)
        if start is None:
            return
        from taktik_balancing.solvers.search.worker import Repacker
        from taktik_engines.search import Team

        team = Team(run, data_of(instance), start, options.iterations)
        team.search(lambda index: Repacker(instance, team, index))

    def warm_up(self) -> None:
        from taktik_balancing.solvers.search.kernel import improve, new_state
        from taktik_engines.randomness import random_state

        improve(new_state([], [], [0, 0], random_state(0)), 0, 0)
