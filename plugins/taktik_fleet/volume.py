"""The paper's single-period dynamic program: the fewest robots that meet a job's demand in one period."""

from collections import Counter
from collections.abc import Callable

from taktik_fleet.data import Need, Packing, Teams, best_size, data_of
from taktik_fleet.model import LARGEST_TEAM, Fleet

_STEPS_BETWEEN_POLLS = 20_000


def least_packing(instance: Fleet, should_stop: Callable[[], bool], largest: int = LARGEST_TEAM) -> Packing | None:
    """The packing of least volume among teams up to a size. None if a job has no such team, or on a stop."""
    packing = []
    for number, need in enumerate(data_of(instance).needs, 1):
        teams = least_teams(need, should_stop, largest)
        if teams is None or (number % 256 == 0 and should_stop()):
            return None
        packing.append(teams)
    return packing


def least_teams(need: Need, should_stop: Callable[[], bool], largest: int = LARGEST_TEAM) -> Teams | None:
    """A few teams from a table by volume, and the bulk of the demand by teams of the best size."""
    capacity = need.sizes_up_to(largest)
    if not capacity or max(capacity) in need.least_teams:
        return need.least_teams.get(max(capacity, default=0))
    best = best_size(capacity)
    outputs = _most_output_by_volume(capacity, best, need.demand, should_stop)
    if outputs is None:
        return None

    def bulk(robots: int) -> int:
        return max(0, -((outputs[robots] - need.demand) // capacity[best]))

    robots = min(range(len(outputs)), key=lambda robots: robots + best * bulk(robots))
    teams = Counter({best: bulk(robots)})
    while outputs[robots]:
        size = next(s for s in capacity if s <= robots and outputs[robots - s] + capacity[s] == outputs[robots])
        teams[size] += 1
        robots -= size
    need.least_teams[max(capacity)] = +teams
    return need.least_teams[max(capacity)]


def _most_output_by_volume(
    capacity: dict[int, int], best: int, demand: int, should_stop: Callable[[], bool]
) -> list[int] | None:
    """The table ends where each further entry is an earlier one plus a team of the best size.

    Some optimum has fewer than `best` teams of other sizes, so that comes within about `best` * `largest` entries.
    """
    largest, poll_every = max(capacity), max(1, _STEPS_BETWEEN_POLLS // len(capacity))
    outputs, repeating = [0], 0
    while outputs[-1] < demand and repeating < largest:
        robots = len(outputs)
        if robots % poll_every == 0 and should_stop():
            return None
        most = max([outputs[robots - size] + output for size, output in capacity.items() if size <= robots], default=0)
        repeating = repeating + 1 if robots >= best and most == outputs[robots - best] + capacity[best] else 0
        outputs.append(most)
    return outputs
