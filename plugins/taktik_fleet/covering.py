"""What the integer programs share: the constraint that a job's teams meet its demand."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from taktik_engines.mip import Mip

MOST_VOLUME = 10**8
"""Beyond this many robots times periods, floating point may miscount a team."""

_BASE = 10**4


def require_demand(program: Mip, outputs: Mapping[int, int], demand: int) -> None:
    """Require that the variables, each times its output, add up to the demand or more.

    With large outputs HiGHS's tolerance would pass a shortfall. So the sum is written as in long addition:
    a constraint for every four digits, and a carry from each to the next.
    """
    unit = math.gcd(*outputs.values()) or 1
    outputs, demand = {variable: output // unit for variable, output in outputs.items()}, -(-demand // unit)
    carried: dict[int, float] = {}
    while max(outputs.values(), default=0) > _BASE:
        carry = program.variable(-1, integer=True)
        digits = {variable: output % _BASE for variable, output in outputs.items()}
        program.at_least({**digits, **carried, carry: -_BASE}, demand % _BASE)
        outputs, demand = {variable: output // _BASE for variable, output in outputs.items()}, demand // _BASE
        carried = {carry: 1}
    program.at_least({**outputs, **carried}, demand)
