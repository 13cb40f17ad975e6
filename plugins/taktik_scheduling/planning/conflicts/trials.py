"""Whether some of a shop's rules can hold together."""

import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import taktik
from taktik_scheduling.bounds.obstacles import expiring_tasks
from taktik_scheduling.model import Shop, features_of
from taktik_scheduling.model.rules.feature import Restriction
from taktik_scheduling.planning.conflicts.restrictions import keeping
from taktik_scheduling.planning.detours import setup_limits, with_limits
from taktik_scheduling.planning.subshop import can_be_cut, is_favoured, sub_shop, with_holds

Verdict = Literal["hold", "loose", "clash", "open"]
"""`loose` means that they hold if others ease their setups or supply them, and `open` that the time did not tell."""


class Trials:
    """A trial has only the tasks that its rules or a roster bind, and those that these wait for. Others can wait."""

    def __init__(self, shop: Shop, run: taktik.Run) -> None:
        self._shop, self._run = shop, run

    def tasks_of(self, rules: Sequence[Restriction]) -> set[str]:
        pressed = [name for rule in rules if rule.is_pressing for name in rule.tasks]
        return with_holds(self._shop, [*pressed, *expiring_tasks(self._shop)])

    def verdict(self, rules: Sequence[Restriction], seconds: float) -> Verdict:
        if not can_be_cut(self._shop):
            return "open"
        if not (names := self.tasks_of(rules)):
            return "hold"
        shop = self._shop
        fields = keeping(sub_shop(shop, names), shop, rules)
        limits = setup_limits(self._unpinned, names) if "setups" in features_of(shop) else {}
        fields = with_limits(fields, shop, limits) if limits else fields
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", taktik.TaktikWarning)
                trial = shop.model_copy(update=fields | {"objective": {"makespan": 0}})
            status = self._run.delegate(trial, "cp-sat", {"reasons": False}, seconds).status
        except (taktik.InputError, taktik.DeclinedError):  # loosening may pass a limit, such as that on digits
            return "open"
        if status in ("infeasible", "unknown"):
            return "clash" if status == "infeasible" else "open"
        return "loose" if limits or is_favoured(shop, names) else "hold"

    @cached_property
    def _unpinned(self) -> Shop:
        if "pins" not in features_of(self._shop):
            return self._shop
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", taktik.TaktikWarning)
            tasks = [task.model_copy(update={"pinned": None}) if task.pinned else task for task in self._shop.tasks]
            return self._shop.model_copy(update={"tasks": tasks})
