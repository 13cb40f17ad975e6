import taktik
from taktik_buffers import Buffers, Sizing


def largest(rate: int | list[int]) -> int:
    return max(rate) if isinstance(rate, list) else rate


class Starter(taktik.Solver):
    """Double every buffer until the graph keeps its period."""

    name = "starter"
    problem = "buffers"
    method = "heuristic"
    features = ("phases",)

    def solve(self, instance: Buffers, options: taktik.Options, run: taktik.Run) -> None:
        scale = 1
        while not run.should_stop():
            entries = []
            for channel in instance.channels:
                if not channel.is_loop:
                    space = scale * (largest(channel.produce) + largest(channel.consume))
                    given = instance.given_tokens(channel)
                    tokens = space if given is None else given
                    entries.append({"channel": channel.name, "capacity": tokens + space, "tokens": tokens})
            sizing = Sizing.parse({"channels": entries})
            try:
                taktik.check(instance, sizing)
            except taktik.InvalidSolutionError:
                scale *= 2
            else:
                run.offer(sizing)
                return
