"""Lower bounds on the fleet, and the one way in which an instance can be infeasible."""

import math

import taktik
from taktik.wording import listed, quoted
from taktik_fleet.data import Need, best_size, data_of, volume
from taktik_fleet.model import Fleet
from taktik_fleet.volume import least_teams

# The bound must be quick, so the dynamic program gets about this many steps. `min-volume` does the rest.
_MOST_STEPS = 1_000_000


def infeasibility(instance: Fleet) -> str | None:
    names = [need.name for need in data_of(instance).needs if not need.capacity]
    if len(names) > 1:
        return f"the jobs {listed(names)} have demand, but no team produces anything for them"
    return f"the job {quoted(names[0])} has demand, but no team produces anything for it" if names else None


def fleet_step(instance: Fleet) -> int:
    return math.gcd(*data_of(instance).sizes) or 1


@taktik.per_instance
def lower_bound(instance: Fleet) -> int:
    """The least volume spread evenly, and the smallest team that each job can use."""
    needs = [need for need in data_of(instance).needs if need.capacity]
    total = steps = 0
    for need in needs:
        steps += max(need.capacity) ** 2 * len(need.capacity) // 4 + 20
        teams = least_teams(need, lambda: False) if steps <= _MOST_STEPS else None
        total += _fractional_volume(need) if teams is None else volume(teams)
    return max([-(-total // instance.periods), *(min(need.capacity) for need in needs)])


def known_bound(instance: Fleet, run: taktik.Run) -> int:
    """The better of the instance's bound and the run's, as a fleet that teams can fill. Not for claiming."""
    step = fleet_step(instance)
    return -(-max(lower_bound(instance), int(run.bound or 0)) // step) * step


def _fractional_volume(need: Need) -> int:
    size = best_size(need.capacity)
    return -(-need.demand * size // need.capacity[size])
