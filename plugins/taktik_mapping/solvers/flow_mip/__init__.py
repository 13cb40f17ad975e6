"""Mixed-integer programs in which products flow from task to task, so that losses are linear."""

from pydantic import Field

import taktik
from taktik_mapping.model import Mapping
from taktik_mapping.scaling import first_ceiling

_MOST_PAIRS_IN_AUTO = 3000


class FlowMip(taktik.Solver):
    """A flow of products through each task's machines: exact for every rule, with or without `split`.

    Its relaxations run first, since they give the best bounds for lines that are too large to prove.
    """

    name = "flow-mip"
    problem = "mapping"
    method = "mip"
    exact = True

    class Options(taktik.Options):
        most_pairs: int = Field(
            default=100_000,
            ge=0,
            description="With more usable pairs of a task and a machine, it stops after the relaxations.",
        )

    def role(self, instance: Mapping) -> taktik.Role:
        if instance.split:
            return taktik.Role("proof")
        # The better the search's mapping, the tighter the program.
        is_tiny = len(instance.tasks) * len(instance.machines) <= 50
        return taktik.Role("proof", options={"most_pairs": _MOST_PAIRS_IN_AUTO}, head_start=0 if is_tiny else 0.03)

    def solve(self, instance: Mapping, options: Options, run: taktik.Run) -> None:
        if first_ceiling(instance, run) is not None:
            from taktik_mapping.solvers.flow_mip.steps import solve_split, solve_whole

            (solve_split if instance.split else solve_whole)(instance, run, options.most_pairs)


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [FlowMip]
