"""Give each buffer twice the least size that avoids a deadlock (Marchetti and Munier-Kordon, 2006)."""

import taktik
from taktik.exact import exact
from taktik.wording import quoted
from taktik_buffers.model import Buffers, rates_of
from taktik_buffers.timing import workloads


class DoubleMinimum(taktik.Solver):
    """Give every channel twice the capacity below which it deadlocks, and fill half of it.

    It is optimal where every actor is busy for the whole period (Corollary 1).
    """

    name = "double-minimum"
    problem = "buffers"
    method = "approximation"
    ratio = 2
    citation = "Marchetti and Munier-Kordon (2006), A polynomial algorithm for a bi-criteria cyclic scheduling problem"
    label = "the 2-approximation"

    def declines(self, instance: Buffers) -> str | None:
        for channel in instance.channels:
            if not channel.is_loop and instance.given_tokens(channel) is not None:
                return (
                    f"it chooses the initial tokens, but those of the channel {quoted(channel.name)} are given; "
                    "--set free_tokens=true frees them"
                )
        return None

    def proved_ratio(self, instance: Buffers, options: taktik.Options) -> float:
        return 1 if _is_balanced(instance) else 2

    def role(self, instance: Buffers) -> taktik.Role:
        return taktik.Role("start", priority=100)

    def solve(self, instance: Buffers, options: taktik.Options, run: taktik.Run) -> None:
        sizing, bound = [], exact(0)
        for channel, (_, _, ends) in zip(instance.channels, rates_of(instance).links, strict=True):
            if not channel.is_loop:
                least = ends.produced + ends.consumed - ends.unit
                sizing.append({"channel": channel.name, "capacity": 2 * least, "tokens": least})
                bound += exact(channel.cost) * least
        run.raise_bound(2 * bound if _is_balanced(instance) else bound)
        run.offer({"channels": sizing})


def _is_balanced(instance: Buffers) -> bool:
    """Whether the durations are proportional to the paper's Z, and the period leaves no slack."""
    times = set(workloads(instance))
    if instance.period is not None:
        times.add(exact(instance.period))
    return len(times) == 1 and 0 not in times
