"""The packing of least volume, spread over the periods."""

from pydantic import Field

import taktik
from taktik_fleet.model import Fleet
from taktik_fleet.paper import CITATION
from taktik_fleet.spreading import PACKER, bounding_packing, spread


class MinVolume(taktik.Solver):
    """Form the teams that need the fewest robots in all, and spread them. Exact for one period.

    With more periods it gives the volume bound, and with multifit or lpt a roster within one team of it.
    """

    name = "min-volume"
    problem = "fleet"
    method = "dp"
    label = "Multi_Bot_1P"
    citation = CITATION

    class Options(taktik.Options):
        packer: str = Field(default="multifit", description=PACKER)

    def proved_ratio(self, instance: Fleet, options: Options) -> float | None:
        return 1 if instance.periods == 1 else None

    def role(self, instance: Fleet) -> taktik.Role:
        return taktik.Role("start", priority=100)

    def solve(self, instance: Fleet, options: Options, run: taktik.Run) -> None:
        packing = bounding_packing(instance, run)
        if packing is not None:
            spread(instance, packing, run, options.packer)
