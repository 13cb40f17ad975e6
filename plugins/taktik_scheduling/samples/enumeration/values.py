"""The priorities of a draft. No plan that begins with it has lower ones."""

from fractions import Fraction

from taktik_scheduling.model import Shop, Task, named_measures, priorities_of
from taktik_scheduling.samples.enumeration.choices import Choices
from taktik_scheduling.samples.enumeration.clock import Time, number
from taktik_scheduling.samples.enumeration.draft import Draft, is_as_planned


class Values:
    def __init__(self, shop: Shop, choices: Choices) -> None:
        self._shop, self._choices, self._named = shop, choices, named_measures(shop)
        self._priorities = priorities_of(shop)
        self._after = {task.name: () if task.actual else task.after for task in shop.tasks}
        jobs: dict[object, list[Task]] = {}
        for task in shop.tasks:
            jobs.setdefault((task.name,) if task.job is None else task.job, []).append(task)
        listed = {job.name: job for job in shop.jobs}
        self._jobs = [(listed.get(tasks[0].job or ""), tasks) for tasks in jobs.values()]

    def of(self, draft: Draft, since: Time) -> tuple[Fraction, ...]:
        """A task that is left counts as starting at `since`, in its shortest way and with no setup."""
        measures = self._of_jobs(draft, since) | self._of_turns(draft, since)
        return tuple(
            sum((weight * measures[name] for name, weight in weights.items()), Fraction(0))
            for weights in self._priorities
        )

    def _of_jobs(self, draft: Draft, since: Time) -> dict[str, Time]:
        ends: dict[str, Time] = {name: turn.work.end for name, turn in draft.turns.items()}
        for task in (task for task in self._shop.tasks if task.name not in ends):
            start = max([since, *(ends.get(name, 0) for name in self._after[task.name])])
            start = start if task.actual else max(start, number(task.release))
            ends[task.name] = start + self._choices.shortest[task.name]
        measures = dict.fromkeys(("tardiness", "late_jobs", "max_tardiness", "flow_time", "earliness", "lead_time"), 0)
        for job, tasks in self._jobs:
            end, weight = max(ends[task.name] for task in tasks), number(job.weight) if job else 1
            measures["flow_time"] += weight * (end - (number(job.release) if job else 0))
            if job and job.due is not None:
                late = end - number(job.due)
                measures["tardiness"] += weight * max(0, late)
                measures["late_jobs"] += weight * (late > 0)
                measures["max_tardiness"] = max(measures["max_tardiness"], late)
                measures["earliness"] += weight * max(0, -late) * all(task.name in draft.turns for task in tasks)
            if "lead_time" in self._named:
                starts = [start for task in tasks if (start := draft.start_of(task)) is not None]
                measures["lead_time"] += weight * (end - min(starts) if starts else self._longest_chain(tasks))
        return measures | {"makespan": max(ends.values(), default=0)}

    def _longest_chain(self, tasks: list[Task]) -> Time:
        lengths: dict[str, Time] = {}
        for task in tasks:
            before = max([0, *(lengths.get(name, 0) for name in self._after[task.name])])
            lengths[task.name] = before + self._choices.shortest[task.name]
        return max(lengths.values())

    def _of_turns(self, draft: Draft, since: Time) -> dict[str, Time]:
        turns = [turn for name, turn in draft.turns.items() if turn.load[0].task.name == name and not turn.has_actual]
        moved = [
            not is_as_planned((part,), turn.work.start) for turn in turns for part in turn.load if part.task.planned
        ]
        left = (task for task in self._shop.tasks if task.name not in draft.turns and not task.actual)
        return {
            "setup_time": sum(turn.setup for turn in turns),
            "changes": sum(moved) + sum(number(task.planned.start) < since for task in left if task.planned),
            "cost": sum(map(self._choices.cost, turns)) if "cost" in self._named else 0,
        }
