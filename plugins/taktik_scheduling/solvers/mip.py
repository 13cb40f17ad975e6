"""Independent tasks as a mixed-integer program."""

import taktik
from taktik_scheduling.assignment.independent import back_to_back, first_assignment, why_not_independent
from taktik_scheduling.model import Scheduling
from taktik_scheduling.prices import machine_prices
from taktik_scheduling.shop import Ints, shop_of

_MOST_TASKS_IN_AUTO = 5000


class AssignmentMip(taktik.Solver):
    """Assign independent tasks by a mixed-integer program, on HiGHS.

    Alternatives whose reduced cost rules out beating the start are left out.
    """

    name = "mip"
    problem = "scheduling"
    method = "mip"
    exact = True

    def declines(self, instance: Scheduling) -> str | None:
        return why_not_independent(instance)

    def role(self, instance: Scheduling) -> taktik.Role | None:
        # After a head start of the search, far more alternatives can be left out.
        head_start = 0.1 if len(instance.tasks) > 30 else 0.0
        return taktik.Role("proof", 10, head_start=head_start) if len(instance.tasks) <= _MOST_TASKS_IN_AUTO else None

    def solve(self, instance: Scheduling, options: taktik.Options, run: taktik.Run) -> None:
        shop, start = shop_of(instance), first_assignment(instance, run)

        def offer(choice: Ints) -> None:
            shop.offer(run, back_to_back(shop, choice))

        offer(start)
        if not run.should_stop():
            from taktik_scheduling.assignment.exact import optimise_assignment

            optimise_assignment(shop, machine_prices(instance), run, start, offer)


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [AssignmentMip]
