"""Solves for programs, and plans for the page."""

import warnings
from typing import Any

import taktik
from taktik.documents import instance_file, result_file
from taktik_web.child import shops
from taktik_web.child.channel import Channel
from taktik_web.child.files import instance_of, result_of, tabled
from taktik_web.child.moments import PROBLEM
from taktik_web.child.progress import Progress
from taktik_web.requests import Edit, Planning
from taktik_web.steps import Step


class Solver:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def solve(self, instance: dict[str, Any], **parameters: Any) -> bytes:
        """A client has no standard error, so doubts about the instance join the result's warnings."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", taktik.TaktikWarning)
            model = taktik.read(instance)
        with Progress(self._channel, draws=False) as progress:
            result = taktik.solve(model, **parameters, on_improvement=progress.improved, stop=self._channel.stop)
        progress.conclude(result)
        doubts = [str(one.message) for one in caught if one.category is taktik.TaktikWarning]
        return result_file(model, result.model_copy(update={"warnings": doubts + result.warnings}), ".json")

    def plan(self, step: Step, planning: Planning) -> Step:
        """The next step. Without a plan there is none, so the desk keeps its last."""
        before = instance = instance_of(step)
        edit, old = planning.edit, result_of(step) if step.result or planning.edit else None
        if instance.problem == PROBLEM:
            stated = step.stated_objective if edit else shops.without_change_cost(step.stated_objective)
            instance = shops.edited(before, edit or Edit(), planning.objective or stated)
        elif edit:
            raise taktik.InputError(f"only a plan of {PROBLEM} can be edited")
        with Progress(self._channel, draws=True) as progress:
            settings: dict[str, Any] = {
                "time_limit": planning.time_limit,
                "on_improvement": progress.improved,
                "stop": self._channel.stop,
                "relax": planning.relax,
            }
            if edit and old:
                result = taktik.replan(instance, old, shops.now_of(instance, edit), **settings)
            else:
                result = taktik.solve(instance, start=old, **settings)
        if result.solution is None:
            raise taktik.TaktikError(self._why_no_plan(result, step))
        solved = result.instance
        return step._replace(
            title=shops.title(before, edit) if edit else "Make a plan",
            instance=instance_file(solved, ".json"),
            result=result_file(solved, result, ".json"),
            page=result_file(solved, result, ".html", tabled(step)).decode(),
            outline=shops.outline(result) if solved.problem == PROBLEM else None,
        )

    def _why_no_plan(self, result: taktik.Result, step: Step) -> str:
        if result.status == "infeasible":
            hint = None if step.result else step.reading.if_infeasible
            can_relax = result.relaxed is None and taktik.registry().problem(result.problem).can_relax(result.instance)
            offer = "Tick “Lift limits that leave no plan” to get the nearest plan." if can_relax else None
            return "\n".join(filter(None, (f"No plan is possible: {(result.reason or '').rstrip('.')}.", hint, offer)))
        advice = "It was stopped first." if self._channel.stop.is_set() else "Give it more time."
        return " ".join(filter(None, ("No plan was found, and none is ruled out.", result.reason, advice)))
