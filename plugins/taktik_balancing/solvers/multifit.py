"""Multifit: find by bisection the least capacity at which first fit decreasing packs every piece."""

import taktik
from taktik_balancing.data import data_of
from taktik_balancing.first_fit import tighter_fits
from taktik_balancing.model import Balancing


class Multifit(taktik.Solver):
    """Bisect for the least capacity at which first fit decreasing needs no extra machine.

    The bisection runs to the last unit, so the ratio has no term for the number of rounds.
    """

    name = "multifit"
    problem = "balancing"
    method = "approximation"
    ratio = 13 / 11
    label = "Multifit"
    citation = (
        "Coffman, Garey and Johnson (1978), SIAM Journal on Computing 7(1); "
        "the ratio by Yue (1990), Annals of Operations Research 24"
    )

    def role(self, instance: Balancing) -> taktik.Role:
        return taktik.Role("start", priority=90)

    def solve(self, instance: Balancing, options: taktik.Options, run: taktik.Run) -> None:
        for packing in tighter_fits(instance, run.should_stop):
            data_of(instance).offer(run, packing)
