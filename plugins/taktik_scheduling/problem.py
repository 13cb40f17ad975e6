"""The entry point of the scheduling problem."""

from collections.abc import Sequence
from fractions import Fraction

import taktik
from taktik.dates import Timescale
from taktik.replanning import Budget, Relaxation, Request, Revision, Trial
from taktik.tables import Layout
from taktik.views import Description, Explanation, ListRequest, Report, Table
from taktik_scheduling import samples
from taktik_scheduling.bounds import priority_bounds
from taktik_scheduling.bounds.objective import first_bound, objective_step
from taktik_scheduling.bounds.obstacles import why_it_never_ends
from taktik_scheduling.formats.dag import Dag
from taktik_scheduling.formats.fjsp import Fjsp
from taktik_scheduling.formats.jsp import Jsp
from taktik_scheduling.formats.matrix import Matrix
from taktik_scheduling.formats.psplib import Psplib
from taktik_scheduling.formats.taillard import Taillard
from taktik_scheduling.model import Schedule, Scheduling, features_of, in_numbers, timescale_of
from taktik_scheduling.model.priorities import priority_names
from taktik_scheduling.samples import plain
from taktik_scheduling.samples.generate import GeneratorOptions, generate


class SchedulingProblem(taktik.Problem[Scheduling, Schedule]):
    """Who does which task, and when."""

    name = "scheduling"
    instance_model = Scheduling
    solution_model = Schedule
    objective_name = "makespan"
    generator_options = GeneratorOptions
    starter = "taktik_scheduling.starter"
    priority_names = staticmethod(priority_names)
    objective_step = staticmethod(objective_step)
    generate = staticmethod(generate)
    tiny_instances = staticmethod(plain.tiny_instances)
    tiny_instances_with = staticmethod(samples.tiny_instances_with)
    best_priorities = staticmethod(samples.best_priorities)
    near_ties = staticmethod(samples.near_ties)
    hard_instances = staticmethod(samples.hard_instances)
    brute_force = staticmethod(samples.brute_force)

    def check(self, instance: Scheduling, solution: Schedule) -> float | Fraction:
        return self.check_priorities(instance, solution).priorities[0]

    def features(self, instance: Scheduling) -> list[str]:
        return features_of(instance)

    def for_solvers(self, instance: Scheduling) -> Scheduling:
        return in_numbers(instance)

    def timescale(self, instance: Scheduling) -> Timescale | None:
        return timescale_of(instance)

    def lower_bound(self, instance: Scheduling) -> Fraction | None:
        return first_bound(instance)

    def later_bounds(self, instance: Scheduling) -> Sequence[Fraction]:
        return priority_bounds(instance)[1:] if features_of(instance) else ()

    # What `taktik list` does not need is imported late, to keep the start quick.

    def check_priorities(self, instance: Scheduling, solution: Schedule) -> taktik.Evaluation:
        from taktik_scheduling.check import evaluate

        return evaluate(instance, solution)

    def infeasibility(self, instance: Scheduling) -> str | None:
        if not features_of(instance):
            return None
        from taktik_scheduling.planning.conflicts.quick import quick_reason

        return quick_reason(instance) or why_it_never_ends(in_numbers(instance))

    def describe(self, instance: Scheduling, solution: Schedule) -> Description:
        from taktik_scheduling.describe import describe

        return describe(instance, solution)

    def explain(self, instance: Scheduling, solution: Schedule, subject: str | None) -> Explanation:
        from taktik_scheduling.planning.explaining import explain

        return explain(instance, solution, subject)

    def revise(self, instance: Scheduling, request: Request, solve: Trial) -> Revision:
        from taktik_scheduling.planning.replanning import revise

        return revise(instance, request, solve)

    def is_revised(self, instance: Scheduling) -> bool:
        from taktik_scheduling.planning.replanning import is_state

        return is_state(instance)

    def can_relax(self, instance: Scheduling) -> bool:
        from taktik_scheduling.relaxing.limits import limits_of

        return bool(limits_of(instance))

    def relax(self, instance: Scheduling, start: Schedule | None, solve: Trial, budget: Budget) -> Relaxation:
        from taktik_scheduling.relaxing.attempts import relax

        return relax(instance, start, solve, budget)

    def promise(self, instance: Scheduling, subject: str, request: Request, solve: Trial, budget: Budget) -> Report:
        from taktik_scheduling.planning.promising import promise

        return promise(instance, subject, request, solve, budget)

    def diff(self, instance: Scheduling, solution: Schedule, other_instance: Scheduling, other: Schedule) -> Report:
        from taktik_scheduling.planning.comparing import diff

        return diff(instance, solution, other_instance, other)

    def work_lists(self, instance: Scheduling, solution: Schedule, request: ListRequest) -> Sequence[Table]:
        from taktik_scheduling.check.plan import Plan
        from taktik_scheduling.describe.work_lists import requested_lists

        return requested_lists(Plan(instance, solution), request)

    def layouts(self) -> Sequence[Layout]:
        from taktik_scheduling.tables import ShopTables
        from taktik_scheduling.tables.plain import Long, Wide

        return Wide(), Long(), ShopTables()

    @staticmethod
    @taktik.hookimpl
    def taktik_formats() -> list[type[taktik.Format]]:
        return [Fjsp, Jsp, Taillard, Dag, Matrix, Psplib]
