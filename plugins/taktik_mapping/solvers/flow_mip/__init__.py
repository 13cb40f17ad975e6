"""Mixed-integer programs in which products flow from task to task, so that losses are linear."""

from pydantic import Field

import taktik
from taktik_mapping.generate import GeneratorOptions, generate
from taktik_mapping.line import line_of
from taktik_mapping.model import Mapping
from taktik_mapping.scaling import first_ceiling

_TINY_PAIRS = 50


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
        heuristics: bool = Field(default=True, description="Whether HiGHS looks for whole-task mappings by heuristics.")

    def role(self, instance: Mapping) -> taktik.Role:
        tasks, machines = len(instance.tasks), len(instance.machines)
        # Past these sizes a proof is out of reach, and the worker does more good in the search.
        whole = {"most_pairs": 500 if tasks > 5 * machines else 3000, "heuristics": False}
        # The better the search's mapping, the tighter the program.
        head_start = 0 if tasks * machines <= _TINY_PAIRS else 0.1 if instance.split else 0.03
        return taktik.Role("proof", options={} if instance.split else whole, head_start=head_start)

    def solve(self, instance: Mapping, options: Options, run: taktik.Run) -> None:
        if first_ceiling(instance, run) is not None:
            from taktik_mapping.solvers.flow_mip.steps import solve_split, solve_whole

            if instance.split:
                solve_split(instance, run, options.most_pairs)
            else:
                solve_whole(instance, run, options.most_pairs, options.heuristics)

    def warm_up(self) -> None:
        from taktik_mapping.solvers.flow_mip.pricing import compile_for

        compile_for(line_of(generate(GeneratorOptions(), 0)))


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [FlowMip]
