"""What each machine and resource of a plan is doing at every moment. Times are in millionths."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import timedelta
from functools import cache, cached_property
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from pydantic import BaseModel

from taktik.dates import SECONDS_IN
from taktik.exact import MILLION, millionths
from taktik_scheduling.check.hours import Hours, Owner
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan, SetupWork, Turn
from taktik_scheduling.model import features_of, members_of, timescale_of
from taktik_scheduling.planning.explaining.supplies import Supplies
from taktik_scheduling.planning.stretches import Stretches


class Layer(NamedTuple):
    """The moments in which a task cannot work for one cause."""

    cause: str
    name: Owner
    moments: Stretches


class Level(NamedTuple):
    """It holds from its moment to that of the next."""

    moment: int
    used: int
    capacity: int


class Hold(NamedTuple):
    """The task has ended, but keeps its machine."""

    placed: Placed
    until: int
    follower: Placed


class _Need(NamedTuple):
    name: str
    amount: int
    staff: tuple[str, ...]
    """Of a skill, the members who meet it."""


class Occupancy:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._begin = min([0, *(fact.start for fact in plan.actuals)])
        self._end = max([0, *(placed.end for placed in plan.by_name.values())])
        self._always = Stretches([(self._begin, self._end)])
        self._shifts = Hours(BaseModel.model_copy(plan.shop, update={"breaks": []}), self._begin, self._end + 1)
        self._runs: defaultdict[str | None, list[Placed]] = defaultdict(list)
        for placed in sorted(plan.by_name.values(), key=lambda placed: (placed.start, placed.end)):
            if placed.end > placed.start:
                self._runs[placed.machine].append(placed)
        self.open, self.closed, self.levels = cache(self._open), cache(self._closed), cache(self._levels)
        self._of_machine, self._layers, self._short = cache(self._machine), cache(self._all), cache(self._shortage)
        self.lack, self._lack_of_skill = cache(self._lack), cache(self._skill_shortage)
        # Reports may overlap, so the ends on a machine need not rise with the starts.
        self._reaches = cache(lambda machine: list(accumulate((run.end for run in self._runs[machine]), max)))

    def layers(self, placed: Placed, is_resuming: bool) -> list[Layer]:
        """They cover the whole plan and do not overlap. In the last, all that the task needs is free."""
        # Once a task has begun, no other member of a skill can stand in.
        amounts = placed.needs if placed.task.actual else placed.stated_needs
        needs = tuple(
            _Need(name, amount, tuple(placed.staff.get(name, ())))
            for name, amount in amounts.items()
            if name not in self.plan.stocks
        )
        works = bool(placed.duration or placed.task.is_begun)
        return self._layers(placed.machine, needs if works else (), works and placed.task.on_shift, is_resuming)

    def runs(self, machine: str, begin: int, end: int) -> list[Placed]:
        runs = self._runs[machine]
        first, last = bisect_right(self._reaches(machine), begin), bisect_left(runs, end, key=lambda run: run.start)
        return [placed for placed in runs[first:last] if placed.end > begin]

    @cached_property
    def supplies(self) -> Supplies:
        return Supplies(self.plan)

    @cached_property
    def setup_work(self) -> dict[Placed, SetupWork]:
        """By the first task of the load."""
        return {work.placed: work for work in self.plan.setup_work}

    @cached_property
    def holds(self) -> dict[str, list[Hold]]:
        """By machine. A hold is over once a later task there has an `actual`."""
        holds: dict[str, list[Hold]] = {}
        for machine, sequence in self.plan.sequences.items() if "holding" in features_of(self.plan.shop) else ():
            for placed, later in zip(sequence, [*sequence[1:], None], strict=True):
                last = max(self.plan.held_for(placed), key=lambda held: held[0], default=None)
                if last and last[0] > placed.end and not (later and later.task.actual):
                    holds.setdefault(machine, []).append(Hold(last[1], last[0], last[2]))
        return holds

    def held_back_by(self, placed: Placed) -> Placed | None:
        """A task whose maximum lag from this one would break, were this one any earlier."""
        return self._tight_followers.get(placed.task.name)

    @cached_property
    def _tight_followers(self) -> dict[str, Placed]:
        followers = {}
        for placed in self.plan.to_start:
            for link in placed.task.links:
                is_tight = link.max is not None and self.plan.lag(link, placed)[2] == millionths(link.max)
                if is_tight and not self.plan.by_name[link.task].task.is_perishable:
                    followers[link.task] = placed
        return followers

    def _open(self, name: Owner) -> Stretches:
        return Stretches(self.plan.hours.open_together((name,), self._begin, self._end))

    def _closed(self, name: Owner) -> list[Layer]:
        in_shifts = Stretches(self._shifts.open_together((name,), self._begin, self._end))
        off = self._always - in_shifts
        kinds = {"break": in_shifts - self.open(name), "weekend": off & self._weekends, "night": off - self._weekends}
        return [Layer(cause, name, moments) for cause, moments in kinds.items() if moments]

    @cached_property
    def _weekends(self) -> Stretches:
        if (scale := timescale_of(self.plan.shop)) is None or not self.plan.shop.shifts:
            return Stretches()
        day = SECONDS_IN["days"] * MILLION // SECONDS_IN[scale.unit]
        saturday = millionths(scale.number(scale.start.date() + timedelta(days=5 - scale.start.weekday())))
        weeks = range(self._begin // (7 * day) - 1, self._end // (7 * day) + 2)
        return Stretches((saturday + 7 * day * week, saturday + (7 * week + 2) * day) for week in weeks)

    @cached_property
    def turns(self) -> list[Turn]:
        """With those of the facts, whose setups nobody has reported but which must have been done."""
        if "setups" not in features_of(self.plan.shop):
            return []
        turns, last = [], dict[str, Placed]()
        for fact in sorted(self.plan.actuals, key=lambda fact: (fact.start, fact.end)):
            if fact.machine is not None and fact is fact.load[0]:
                turns.append(self.plan.turn(fact.machine, last.get(fact.machine), fact))
                last[fact.machine] = fact
        return turns + self.plan.turns

    @cached_property
    def _setups(self) -> dict[str | None, list[tuple[int, int]]]:
        """Each as early as it can be done, since only then does it hold a task up, unless the plan says when."""
        setups: defaultdict[str | None, list[tuple[int, int]]] = defaultdict(list)
        for before, placed, setup in self.turns:
            if work := self.setup_work.get(placed):
                setups[placed.machine] += work.at_work
                continue
            since = 0 if before is None else before.end if placed.task.actual else self.plan.leaves(before)
            since = since if placed.is_as_planned or placed.task.actual else max(since, self.plan.now)
            setups[placed.machine].append((since, min(placed.start, self.open(placed.machine).after(since, setup))))
        return setups

    def _machine(self, machine: str | None, is_resuming: bool) -> list[Layer]:
        """A begun task keeps its machine from the others, but does not stand in its own way."""
        if machine is None:
            return [Layer("free", None, self._always)]
        runs = ((placed.resume if is_resuming else placed.start, placed.end) for placed in self._runs[machine])
        busy = Stretches(runs) & self.open(machine)
        setups = (Stretches(self._setups.get(machine, ())) & self.open(machine)) - busy
        layers = [*self.closed(machine), Layer("machine", machine, busy), Layer("changeover", machine, setups)]
        held = Stretches((hold.placed.end, hold.until) for hold in self.holds.get(machine, ()))
        further = [Layer("held", machine, held), *self._paused_setups(machine)]
        return _stacked(layers, further, Layer("free", machine, self.open(machine) - busy - setups))

    def _paused_setups(self, machine: str) -> Iterator[Layer]:
        """The machine is half set up, and its crew has gone."""
        pauses: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        for placed, needs, at_work in (work for work in self.plan.setup_work if work.placed.machine == machine):
            skills = {name: skill for one in placed.load for skill, names in one.setup_staff.items() for name in names}
            for name in needs if len(at_work) > 1 else ():
                pauses[skills.get(name, name)] += Stretches([(at_work[0][0], at_work[-1][1])]) - self.open(name)
        return (Layer("setup crew", name, Stretches(moments)) for name, moments in pauses.items())

    def _all(self, machine: str | None, needs: tuple[_Need, ...], on_shift: bool, is_resuming: bool) -> list[Layer]:
        *layers, free = self._of_machine(machine, is_resuming)
        further = list(self.closed(None)) if on_shift else []
        return _stacked(layers, [*further, *(layer for need in needs for layer in self.lack(*need))], free)

    def _lack(self, name: str, amount: int, staff: tuple[str, ...]) -> list[Layer]:
        """When so much of a resource or a skill is not to be had. These layers overlap, and the first counts."""
        if not amount:
            return []
        if name not in members_of(self.plan.shop):
            return [*self.closed(name), *self._short(name, amount)]
        each = min(amount, MILLION)
        taken = (self._short(member, each * units)[-1].moments for member, units in Counter(staff).items())
        return [*self._lack_of_skill(name, amount), Layer("staff", name, Stretches(chain.from_iterable(taken)))]

    def _skill_shortage(self, skill: str, amount: int) -> list[Layer]:
        """When too few of its members are there, and when too few are free."""
        each, there, free = min(amount, MILLION), Counter[int](), Counter[int]()
        for member in members_of(self.plan.shop)[skill]:
            for level, later in pairwise(self.levels(member)):
                for changes, room in ((there, level.capacity), (free, max(0, level.capacity - level.used))):
                    changes[level.moment] += room // each
                    changes[later.moment] -= room // each

        def too_few(changes: Counter[int]) -> Stretches:
            moments = sorted(changes)
            units = accumulate(changes[moment] for moment in moments)
            return Stretches(
                step for step, count in zip(pairwise(moments), units, strict=False) if count * each < amount
            )

        return [Layer("skill away", skill, too_few(there)), Layer("skill", skill, too_few(free))]

    def _shortage(self, name: str, amount: int) -> list[Layer]:
        """When there would be too few even if all were free, and when others use too many."""
        steps = [(level, (level.moment, later.moment)) for level, later in pairwise(self.levels(name))]
        too_few = Stretches(stretch for level, stretch in steps if amount > level.capacity)
        in_use = Stretches(stretch for level, stretch in steps if level.used + amount > level.capacity)
        return [Layer("too few", name, too_few), Layer("resource", name, in_use)]

    def _levels(self, name: str) -> list[Level]:
        uses, capacities = self._uses.get(name, Counter()), Counter({self._begin: 0, self._end: 0})
        for begin, end, capacity in self.plan.hours.periods(name):
            if end > self._begin and begin < self._end:
                capacities[max(begin, self._begin)] += capacity * MILLION
                capacities[min(end, self._end)] -= capacity * MILLION
        levels, used, capacity = [], 0, 0
        for moment in sorted({*uses, *capacities}):
            used, capacity = used + uses[moment], capacity + capacities[moment]
            levels.append(Level(moment, used, capacity))
        return levels

    @cached_property
    def _uses(self) -> dict[str, Counter[int]]:
        """By resource, how much more of it is used from each moment on."""
        uses: defaultdict[str, Counter[int]] = defaultdict(Counter)
        loads = (placed.load for placed in self.plan.by_name.values() if placed is placed.load[0])
        firsts = (min(load, key=lambda placed: placed.start) for load in loads)
        runs = [(needs, self.plan.ever_at_work(one)) for one in firsts if (needs := self.plan.resources(one))]
        for needs, stretches in [*runs, *((work.needs, work.at_work) for work in self.plan.setup_work)]:
            for name, amount in needs.items():
                for begin, end in stretches:
                    uses[name][begin] += amount
                    uses[name][end] -= amount
        return uses


def _stacked(layers: list[Layer], further: list[Layer], free: Layer) -> list[Layer]:
    """Each further layer gets only what is still free. What then remains comes last."""
    stack, rest = list(layers), free.moments
    for layer in (layer for layer in further if layer.moments):
        stack.append(layer._replace(moments=rest & layer.moments))
        rest -= layer.moments
    return [*(layer for layer in stack if layer.moments), free._replace(moments=rest)]
