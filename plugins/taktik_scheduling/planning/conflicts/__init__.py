"""A small set of rules that cannot hold together, and from which none can be dropped.

Ever larger sets are tried, beginning with the rules that an attempt has broken, until one clashes. Then rules are
dropped from it, in halves and at last one by one, for as long as the rest still clashes.
"""

from collections import Counter
from collections.abc import Sequence

import taktik
from taktik.wording import quoted
from taktik_scheduling.bounds import safe_horizon
from taktik_scheduling.bounds.horizon import last_tick
from taktik_scheduling.bounds.obstacles import expiring_tasks
from taktik_scheduling.data import ShopTimetable, shop_data_of
from taktik_scheduling.engine.misses import misses_of
from taktik_scheduling.model import Shop, ways_of
from taktik_scheduling.model.limits import YEARS_LIMIT
from taktik_scheduling.model.phrases import names_of, together
from taktik_scheduling.model.rules.feature import Restriction
from taktik_scheduling.planning.conflicts.restrictions import restrictions_of
from taktik_scheduling.planning.conflicts.trials import Trials, Verdict

# Of the time that is left: what one trial may take, and what all may take that seek a clash.
_TRIAL_SHARE, _SEEKING_SHARE = 0.2, 0.5
# The reason must be stated before the limit, or the proof is lost with it.
_RESERVE_SECONDS = 0.2
_MOST_NAMED = 20
_NO_ROOM = "the calendars, links and capacities leave no room for all the tasks"
# These can leave no plan even where every task may wait for as long as it likes.
_MAY_DEADLOCK = ("hold", "material", "skill")


class Conflicts:
    def __init__(self, shop: Shop, run: taktik.Run, attempt: ShopTimetable | None) -> None:
        self._shop, self._run, self._trials = shop, run, Trials(shop, run)
        rules = restrictions_of(shop)
        self._limits = _by_suspicion(shop, [rule for rule in rules if rule.is_pressing], attempt)
        self._hindrances = [rule for rule in rules if not rule.is_pressing]
        self._needed: dict[Restriction, Verdict] = {}

    def sought(self) -> str | None:
        """The reason why there is no plan, if a part of the shop gives one."""
        until, size = (1 - _SEEKING_SHARE) * self._run.seconds_left, 2
        while self._limits and self._run.seconds_left > until and self._run.best is None:
            verdict = self._verdict([*self._limits[:size], *self._hindrances])
            if verdict == "clash":
                return self._reason(self._limits[:size])
            if verdict == "open" or size >= len(self._limits):
                break
            size *= 2
        return None

    def reason(self) -> str:
        """For a shop that is proved to have no plan."""
        return self._reason(self._limits)

    def _reason(self, limits: list[Restriction]) -> str:
        limits, hindrances = self._shrunk(limits, self._hindrances), self._hindrances
        if not limits and (
            deadlock := [rule._replace(is_pressing=True) for rule in hindrances if rule.kind in _MAY_DEADLOCK]
        ):
            others = [rule for rule in hindrances if rule.kind not in _MAY_DEADLOCK]
            if self._verdict([*deadlock, *others]) == "clash":
                limits, hindrances = self._shrunk(deadlock, others), others
        names = self._trials.tasks_of(limits)
        felt = [rule for rule in hindrances if rule.tasks & names]
        rules = [*limits, *self._shrunk(felt, limits)]
        if not limits and (expiring := expiring_tasks(self._shop)):
            return f"the rosters or the overtime end before there is room for {names_of(expiring)}"
        if not limits:
            is_cut = safe_horizon(self._shop) >= last_tick(self._shop)
            kinds = together(
                [f"{kind}s" for kind in _MAY_DEADLOCK if any(rule.kind == kind for rule in hindrances)] or [""]
            )
            return (
                _NO_ROOM
                + (f", given the {kinds}" if kinds else "")
                + (f" ({YEARS_LIMIT})" if is_cut and self._shop.shifts else "")
            )
        if all(rule.kind == "material" for rule in rules):
            return (
                f"{names_of(str(rule.subject) for rule in rules)} would have to be consumed before it can be produced."
            )
        verdicts = {self._needed.get(rule, "open") for rule in rules}
        texts = together([rule.text for rule in rules], _MOST_NAMED)
        reason = f"{texts} cannot hold{' together' if len(rules) > 1 else ''}{self._contested(names)}"
        if "open" in verdicts:
            return f"{reason}. The time ran out before it was known whether each of these plays a part."
        if verdicts == {"hold"} and len(rules) > 1:
            return f"{reason}. Without any one of them, the others can."
        return f"{reason}."

    def _shrunk(self, rules: list[Restriction], given: list[Restriction]) -> list[Restriction]:
        """The least suspect are the first to go."""
        size = max(1, len(rules) // 2)
        while rules:
            for end in range(len(rules), 0, -size):
                first = max(0, end - size)
                rest = rules[:first] + rules[end:]
                if (verdict := self._verdict([*rest, *given])) == "clash":
                    rules = rest
                elif size == 1:
                    self._needed[rules[first]] = verdict
            if size == 1:
                break
            size = max(1, min(size, len(rules)) // 2)
        return rules

    def _verdict(self, rules: Sequence[Restriction]) -> Verdict:
        spare = self._run.seconds_left - _RESERVE_SECONDS
        if spare <= 0 or self._run.should_stop():
            return "open"
        return self._trials.verdict(rules, min(spare, max(_TRIAL_SHARE * spare, _RESERVE_SECONDS)))

    def _contested(self, names: set[str]) -> str:
        """The machines that are the only ones for several of the tasks."""
        tasks = [task for task in self._shop.tasks if task.name in names and not task.actual]
        choices = [
            {way.machine for way in ways_of(task, self._shop) if not task.pinned or way.fits(task.pinned)}
            for task in tasks
        ]
        only = Counter(machines.pop() for machines in choices if len(machines) == 1)
        shared = [quoted(machine) for machine, count in only.most_common() if count > 1 and machine is not None]
        return f" (the tasks share {together(shared, 3)})" if shared else ""


def _by_suspicion(shop: Shop, limits: list[Restriction], attempt: ShopTimetable | None) -> list[Restriction]:
    """The first that the attempt broke, then those of the tasks that had its machines before it, then by nearness."""
    if attempt is None:
        return limits
    data = shop_data_of(shop)
    numbers = {name: number for number, name in enumerate(data.task_names)}
    missed = sorted({miss.task for miss in misses_of(data, attempt)}, key=lambda task: attempt.end[task])
    if not missed:  # a stock is overdrawn
        return sorted(limits, key=lambda rule: rule.kind != "stock")
    first = missed[0]
    machines, moment = set(data.modes["machine"][data.modes["task"] == first].tolist()), int(attempt.start[first])

    def distance(task: int) -> tuple[bool, bool, int]:
        is_rival = data.modes[attempt.mode[task]].machine in machines and attempt.start[task] <= moment
        return task != first, not is_rival, abs(moment - int(attempt.end[task]))

    return sorted(limits, key=lambda rule: (rule.kind == "stock", min(distance(numbers[name]) for name in rule.tasks)))
