"""Pack the jobs in the least volume by a dynamic program, then spread them: the paper's 4/3-approximation."""

from pydantic import Field

import taktik
from taktik.fields import LARGEST_AMOUNT
from taktik_fleet.bounds import lower_bound
from taktik_fleet.data import USUAL_TEAM, Packing, data_of, volume
from taktik_fleet.model import Fleet
from taktik_fleet.paper import CITATION
from taktik_fleet.solvers.bot_approx.limited import limited_packing
from taktik_fleet.spreading import PACKER, bounding_packing, spread

# A packer that searches gets one part in this many of the time that is left, while more packings may follow.
_TURNS = 3


class BotApprox(taktik.Solver):
    """Form teams of least volume for each guess of the fleet, spread each set, and keep the best.

    The ratio is proved for the packer lpt only.
    """

    name = "bot-approx"
    problem = "fleet"
    method = "approximation"
    ratio = 4 / 3
    label = "Bot-approx"
    citation = CITATION
    parallel = True

    class Options(taktik.Options):
        packer: str = Field(default="lpt", description=PACKER)
        blocks: bool = Field(
            default=True, description="Join many teams into blocks, as in the paper. Single teams spread more evenly."
        )

    def proved_ratio(self, instance: Fleet, options: Options) -> float | None:
        return self.ratio if options.packer in ("lpt", "balancing.lpt") else None

    def role(self, instance: Fleet) -> taktik.Role:
        largest = data_of(instance).largest_team
        if lower_bound(instance) > 3 * largest:
            # A large fleet has one packing, and what is left to gain is in spreading it.
            return taktik.Role("search", options={"packer": "auto", "blocks": False})
        return taktik.Role("start" if largest <= USUAL_TEAM else "search")

    def solve(self, instance: Fleet, options: Options, run: taktik.Run) -> None:
        least = bounding_packing(instance, run)
        if least is None:
            return
        guesses = range(max(1, -(-sum(map(volume, least)) // instance.periods)), 3 * data_of(instance).largest_team + 1)
        # The unlimited packing goes first, so that there is a roster before any table is built.
        _spread(instance, least, options, run, turns=_TURNS if guesses else 1)
        tried = [least]
        for guess in guesses:
            packing = limited_packing(instance, guess, run)
            if run.should_stop():
                return
            if packing is not None and packing not in tried:
                tried.append(packing)
                _spread(instance, packing, options, run, turns=min(_TURNS, guesses.stop - guess))


def _spread(instance: Fleet, packing: Packing, options: BotApprox.Options, run: taktik.Run, turns: int) -> None:
    """Steps 2 and 3. A packer that finds nothing in its share of the time gets the rest."""
    total, periods = sum(map(volume, packing)), instance.periods
    in_blocks = options.blocks and total > 3 * data_of(instance).largest_team * periods

    def block(size: int) -> int:
        return min(total // (3 * size * periods), LARGEST_AMOUNT // size) if in_blocks else 1

    found = spread(instance, packing, run, options.packer, run.seconds_left / turns, block)
    if not found and turns > 1 and not run.should_stop():
        spread(instance, packing, run, options.packer, None, block)
