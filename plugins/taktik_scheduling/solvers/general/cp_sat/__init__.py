"""State the rules as constraints on intervals, and let OR-Tools' CP-SAT search them and prove the optimum."""

import importlib
import sys

from pydantic import Field

import taktik
from taktik_engines.limits import LARGEST_CP_SUM
from taktik_scheduling.bounds.plain import longest_path
from taktik_scheduling.data import data_of, shop_data_of
from taktik_scheduling.model import Scheduling, features_of
from taktik_scheduling.solvers.general.cp_sat.shop.size import is_worth_trying, why_too_large
from taktik_scheduling.solvers.shared.listing import starting_timetable

_MOST_ALTERNATIVES_IN_AUTO = 12_000
# Loading OR-Tools takes half a second and holds up a search. With less time than this, only a tiny proof repays that.
_LEAST_SECONDS_TO_LOAD, _MOST_TASKS_OF_A_TINY_SHOP = 0.8, 50


class CpSat(taktik.Solver):
    """Constraint programming with CP-SAT, from a warm start and with every feature; proves the optimum, given time."""

    name = "cp-sat"
    problem = "scheduling"
    method = "cp"
    exact = True
    parallel = True
    features = (
        "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
        "dated_hours", "working_time", "begun",
        "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
    )  # fmt: skip
    citation = "Perron and Didier, CP-SAT, in Google's OR-Tools"

    class Options(taktik.Options):
        prove: bool = Field(
            default=False, description="Work on the bound and leave the schedules to others; give up once it stalls."
        )
        reasons: bool = Field(default=True, description="Where there is no plan, find a few rules that clash.")

    def declines(self, instance: Scheduling) -> str | None:
        if features_of(instance):
            return why_too_large(instance)
        data = data_of(instance)
        horizon = int(data.release.max(initial=0)) - int(data.least(-data.duration).sum())
        if 3 * horizon * (data.tasks + 1) >= 2 * LARGEST_CP_SUM:
            return "its times are too large or too fine for CP-SAT, whose sums must stay below 2^62"
        return None

    def role(self, instance: Scheduling) -> taktik.Role | None:
        if features_of(instance):
            fits = is_worth_trying(instance, has_plan=False) or shop_data_of(instance).may_fail
        else:
            fits = len(data_of(instance).machine) <= _MOST_ALTERNATIVES_IN_AUTO
        return taktik.Role("proof", options={"prove": True}) if fits else None

    def solve(self, instance: Scheduling, options: Options, run: taktik.Run) -> None:
        if options.prove and _is_too_late_to_load(instance, run):
            return
        if features_of(instance):
            if not options.prove or run.best is None or is_worth_trying(instance, has_plan=True):
                from taktik_scheduling.solvers.general.cp_sat.shop.strategy import Strategy

                Strategy(instance, run, options.prove, options.reasons).solve()
            return
        data = data_of(instance)
        start = starting_timetable(data, run)
        data.offer(run, start)
        run.raise_bound(data.time(longest_path(data)))
        if not run.should_stop():
            from taktik_scheduling.solvers.general.cp_sat.strategy import optimise, prove

            (prove if options.prove else optimise)(instance, start, run)

    def warm_up(self) -> None:
        """There is nothing to compile, but OR-Tools takes a while to load."""
        importlib.import_module("taktik_engines.cpsat")


def _is_too_late_to_load(instance: Scheduling, run: taktik.Run) -> bool:
    is_short = run.seconds_left < _LEAST_SECONDS_TO_LOAD and "taktik_engines.cpsat" not in sys.modules
    return is_short and run.best is not None and len(instance.tasks) > _MOST_TASKS_OF_A_TINY_SHOP
