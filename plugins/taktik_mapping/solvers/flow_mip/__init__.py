"""Mixed-integer programs in which products flow from task to task, so that losses are linear."""

from pydantic import Field

import taktik
from taktik_mapping.data import data_of
from taktik_mapping.generate import GeneratorOptions, generate
from taktik_mapping.instance import Mapping
from taktik_mapping.scaling import first_ceiling

_TINY_PAIRS = 50
_MOVES_PER_TASK = 20_000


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
        search: bool = Field(default=True, description="Whether a short run of `search` supplies the first mapping.")

    def role(self, instance: Mapping) -> taktik.Role:
        options: dict[str, int] = {"search": False}
        if not instance.split:
            # Past these sizes a proof is out of reach, and the worker does more good in the search.
            options["most_pairs"] = 500 if len(instance.tasks) > 5 * len(instance.machines) else 3000
        head_start = 0 if _is_tiny(instance) else 0.1 if instance.split else 0.03
        return taktik.Role("proof", options=options, head_start=head_start)

    def solve(self, instance: Mapping, options: Options, run: taktik.Run) -> None:
        # The better the first mapping, the tighter the programs.
        if options.search and not _is_tiny(instance):
            effort = {"iterations": _MOVES_PER_TASK * len(instance.tasks)}
            if found := run.delegate(instance, "search", effort, seconds=run.seconds_left / 5).solution:
                run.offer(found)
        if first_ceiling(instance, run) is not None:
            from taktik_mapping.solvers.flow_mip.steps import solve_split, solve_whole

            (solve_split if instance.split else solve_whole)(instance, run, options.most_pairs)

    def warm_up(self) -> None:
        from taktik_mapping.solvers.flow_mip.pricing import compile_for

        compile_for(data_of(generate(GeneratorOptions(), 0)))


def _is_tiny(instance: Mapping) -> bool:
    return len(instance.tasks) * len(instance.machines) <= _TINY_PAIRS
