"""The plan of each option. Each allows all that the one before does, and begins from its plan, so it is never later."""

import time
from collections.abc import Iterable, Mapping

from taktik.exact import millionths
from taktik.replanning import Budget, Trial
from taktik_scheduling.model import Job, Schedule, Scheduling, Task, in_numbers
from taktik_scheduling.model.phrases import number
from taktik_scheduling.model.records import Pinned
from taktik_scheduling.planning.changes import Entries, due_dates, moves_of, order_ends
from taktik_scheduling.planning.replanning.resuming import carried_on, is_valid
from taktik_scheduling.planning.subshop import linked_within, with_followers

KINDS = ("free", "safe", "rush")

# Of the time that is left when each begins.
_SHARE_TO_REPAIR = 0.2
_SHARES_FOR_THE_END = {"free": 0.05, "safe": 0.3, "rush": 0.3}
_SHARES_TO_CALM = {"free": 0.05, "safe": 0.3, "rush": 0.8}
_LEAST_SHARE = 0.02
_USUAL_OVERRUN = 0.5


class Options:
    def __init__(self, state: Scheduling, job: str, old: Entries, solve: Trial, budget: Budget, began: float) -> None:
        self._state, self._job, self._old = state, job, old
        self._solve, self._budget, self._began = solve, budget, began
        self._own = {task.name for task in state.tasks if task.job == job}
        self.repairs = 0
        """How many tasks must move even without the new orders."""

    def plans(self) -> dict[str, Schedule | None]:
        from taktik_scheduling.planning.promising.insertion import Insertion  # it loads the compiler

        state, base = self._state, self._base()
        self.repairs = len(moves_of((task for task in state.tasks if task.planned), self._old, base))
        limits = self._limits(base)
        shops = {"free": self._pinned(base), "safe": self._within(limits), "rush": state}
        insertion = Insertion(in_numbers(state), base, self._own, self._budget.is_stopped)
        plans: dict[str, Schedule | None] = {}
        earlier = None
        for kind, shop in shops.items():
            own_limits = {} if kind == "rush" else limits
            inserted = insertion.in_the_gaps() if kind == "free" else insertion.ahead_of_others(own_limits)
            inserted = inserted if inserted and self._keeps(inserted, own_limits) and is_valid(shop, inserted) else None
            plan = self._earliest([earlier, inserted])
            found = self._trial(self._for_its_end(shop), _SHARES_FOR_THE_END[kind], plan)
            plan = self._earliest([plan, found if found and self._keeps(found, own_limits) else None])
            if (
                plan is not None
                and plan is not earlier
                and (kind != "free" or plan is not inserted or self._has_other_news(base))
            ):
                calm = self._trial(self._ending_by(shop, self._end(plan)), _SHARES_TO_CALM[kind], plan)
                plan = self._earliest([calm if calm and self._keeps(calm, own_limits) else None, plan])
            plans[kind] = earlier = plan
        return plans

    def _base(self) -> Entries:
        """The old plan as it holds today, without the new tasks and those that wait for them."""
        new = with_followers(
            self._state, (task.name for task in self._state.tasks if not (task.planned or task.actual))
        )
        kept = [task for task in self._state.tasks if task.name not in new]
        names = {task.name for task in kept}
        tasks = [linked_within(task, names) if task.actual else task for task in kept]
        jobs = {task.job for task in tasks}
        rest = self._state.model_copy(
            update={"tasks": tasks, "jobs": [job for job in self._state.jobs if job.name in jobs]}
        )
        if (plan := carried_on(rest, self._old)) is None:
            # Lateness is no reason to move a task here: the plan is only to hold again.
            rest = rest.model_copy(update={"objective": ["changes", *(rest.objective or ())[:1]]})
            plan = self._trial(rest, _SHARE_TO_REPAIR, self._solve(rest, "dispatch", 1, None))
        return {entry.task: entry for entry in plan.tasks} if plan else {}

    def _has_other_news(self, base: Entries) -> bool:
        return any(task.name not in base and task.name not in self._own for task in self._state.tasks)

    def _limits(self, base: Entries) -> dict[str, int]:
        """By task of another order, the latest end that is safe: the later of its order's due date and planned end."""
        state = self._state
        latest = [due_dates(state), order_ends(state, base), order_ends(state, self._old)]
        limits = {}
        for task in (task for task in state.tasks if task.name in base and task.job != self._job and not task.is_fact):
            own = [millionths(entries[task.name].end) for entries in (base, self._old) if task.name in entries]
            limits[task.name] = max(own + [ends[task.job] for ends in latest if task.job in ends])
        return limits

    def _keeps(self, plan: Schedule, limits: Mapping[str, int]) -> bool:
        """A deadline binds no begun task, so this is asked of each plan."""
        return all(millionths(entry.end) <= limits[entry.task] for entry in plan.tasks if entry.task in limits)

    def _pinned(self, base: Entries) -> Scheduling:
        def pinned(task: Task) -> Task:
            if task.actual or (entry := base.get(task.name)) is None:
                return task
            return task.model_copy(update={"pinned": Pinned(machine=entry.machine, mode=entry.mode, start=entry.start)})

        return self._state.model_copy(update={"tasks": list(map(pinned, in_numbers(self._state).tasks))})

    def _within(self, limits: Mapping[str, int]) -> Scheduling:
        """The limit of a task that another of its order follows goes without saying."""
        jobs = {task.name: task.job for task in self._state.tasks}
        followed = {
            name
            for task in self._state.tasks
            if not task.actual
            for name in task.after
            if task.job == jobs[name] is not None and task.name in limits
        }
        return _with_deadlines(self._state, {name: end for name, end in limits.items() if name not in followed})

    def _ending_by(self, shop: Scheduling, end: int) -> Scheduling:
        return _with_deadlines(shop, dict.fromkeys(self._own, end))

    def _for_its_end(self, shop: Scheduling) -> Scheduling:
        """A shop whose flow time is the order's end."""
        listed = {job.name: job for job in shop.jobs}
        spare = "#" * (1 + max(len(task.job or "") for task in shop.tasks))  # a name that no job has
        tasks = [task.model_copy(update={"job": spare}) if task.job is None else task for task in shop.tasks]
        names = dict.fromkeys(task.job or spare for task in tasks)
        jobs = [
            listed.get(name, Job(name=name)).model_copy(update={"weight": int(name == self._job)}) for name in names
        ]
        return shop.model_copy(update={"tasks": tasks, "jobs": jobs, "objective": "flow_time"})

    def _trial(self, shop: Scheduling, share: float, start: Schedule | None) -> Schedule | None:
        left = 1 - (time.monotonic() - self._began) / self._budget.seconds
        if start is not None and (left <= 0 or self._budget.is_stopped()):
            return start
        share, began = max(_LEAST_SHARE, share * left) if start else 1 / len(KINDS), time.monotonic()
        plan: Schedule | None = self._solve(shop, "auto", share, start)
        # A trial takes longer only when it compiles or loads, which must not cost the later options their time.
        self._began += max(0, time.monotonic() - began - share * self._budget.seconds - _USUAL_OVERRUN)
        return plan

    def _end(self, plan: Schedule) -> int:
        return max(millionths(entry.end) for entry in plan.tasks if entry.task in self._own)

    def _earliest(self, plans: Iterable[Schedule | None]) -> Schedule | None:
        """Of those that tie, the first."""
        return min(filter(None, plans), key=self._end, default=None)


def _with_deadlines(shop: Scheduling, ends: Mapping[str, int]) -> Scheduling:
    def limited(task: Task) -> Task:
        if task.name not in ends or (task.deadline is not None and millionths(task.deadline) <= ends[task.name]):
            return task
        return task.model_copy(update={"deadline": number(ends[task.name])})

    return shop.model_copy(update={"tasks": list(map(limited, in_numbers(shop).tasks))})
