"""The rules of a distribution. This is the definition of the problem, and no solver shares its code."""

from collections import defaultdict
from fractions import Fraction

from taktik import InvalidSolutionError
from taktik.exact import MILLION, millionths
from taktik.wording import counted, quoted
from taktik_balancing.model import Balancing, Distribution


def largest_load(instance: Balancing, solution: Distribution) -> Fraction:
    sizes = {item.name: millionths(item.size) for item in instance.items}
    placed = dict.fromkeys(sizes, 0)
    loads: defaultdict[int, int] = defaultdict(int)

    for placement in solution.placements:
        name, machine = placement.item, placement.machine
        if name not in sizes:
            raise InvalidSolutionError(f"the instance has no item {quoted(name)}")
        if not 1 <= machine <= instance.machines:
            raise InvalidSolutionError(
                f"the item {quoted(name)} is on machine {machine}, "
                f"but the machines are numbered from 1 to {instance.machines}"
            )
        placed[name] += placement.count
        loads[machine] += placement.count * sizes[name]

    for item in instance.items:
        if placed[item.name] != item.count:
            raise InvalidSolutionError(
                f"the item {quoted(item.name)} is placed {counted(placed[item.name], 'time')}, "
                f"but its count is {item.count:,}"
            )

    return Fraction(max(loads.values(), default=0), MILLION)
