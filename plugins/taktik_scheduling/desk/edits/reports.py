"""What has happened on the floor: progress, and machines that are down."""

from fractions import Fraction
from typing import Literal

from pydantic import Field

from taktik.exact import exact, millionths, plain
from taktik.fields import Amount, Count
from taktik.wording import listed, quoted, unknown
from taktik_scheduling.describe.labels import pieces_in
from taktik_scheduling.desk.booking import lower_remaining, move_on, set_actual
from taktik_scheduling.desk.draft import Draft, refusal
from taktik_scheduling.desk.edits.copies import rounded_up
from taktik_scheduling.desk.edits.fields import Done, Edit, require_able
from taktik_scheduling.desk.state import Record, changed, duration_of, is_reported, machines_of, times_of
from taktik_scheduling.model.moments import stated_moment
from taktik_scheduling.model.phrases import number, work_span
from taktik_scheduling.model.values import Moment


class Report(Edit):
    """It adds to the task's earlier reports. What none of them says is taken from the last plan."""

    task: str
    machine: str | None = None
    mode: Count | None = None
    start: Moment | None = None
    end: Moment | None = None
    remaining: Amount | None = None
    done: Amount | None = Field(default=None, description="In place of `remaining`, the pieces that are done.")
    at: Moment | None = Field(default=None, description="When that was so; by default, at the shop's `now`.")
    staff: dict[str, list[str]] | None = None
    perishable: bool | None = None
    guessed: list[Literal["machine", "start", "end", "remaining"]] = Field(default_factory=list)
    withdrawn: bool = Field(default=False, description="Whether the earlier reports were wrong.")

    def apply(self, draft: Draft) -> Done:
        task, name = draft.get("tasks", self.task), quoted(self.task)
        if self.withdrawn:
            set_actual(draft, task, None)
            return Done(f"Withdraw the reports on {name}")
        if sum(value is not None for value in (self.end, self.remaining, self.done)) > 1:
            raise refusal("give only one of 'end', 'remaining' and 'done'", "end")
        for field in ("start", "end", "at"):
            if (moment := getattr(self, field)) is not None:
                draft.count(moment, field)
                move_on(draft, moment)
        task, at = draft.get("tasks", self.task), draft.now if self.at is None else draft.count(self.at)
        known = task["actual"] if is_reported(task) else {}
        start, guessed = self._start(draft, task, known, at)
        actual = changed(known, **self._way(draft, task, known), start=start, guessed=guessed or None)
        actual |= self.model_dump(include={"staff", "perishable"}, exclude_none=True)
        remaining = self.remaining if self.done is None else self._left_after(draft, task, actual, self.done)
        if self.end is not None or remaining is not None:
            actual = changed(actual, end=self.end, remaining=remaining)
        set_actual(draft, task, actual)
        if remaining is not None:
            lower_remaining(draft, at, draft.now, lambda other: other["name"] == self.task)
        settled: Record = {field: actual[field] for field in ("machine", "mode", "start", "guessed") if field in actual}
        settled |= {} if remaining is None else {"at": stated_moment(draft.axis, number(at))}
        return Done(f"Report: {name} {self._news(draft, actual, remaining)}", settled)

    def _start(self, draft: Draft, task: Record, known: Record, at: int) -> tuple[Moment, list[str]]:
        """With all that is still guessed."""
        told = self.model_dump(exclude_none=True)
        guessed = {*(field for field in known.get("guessed", ()) if field not in told), *self.guessed}
        if self.start is not None or known:
            return known["start"] if self.start is None else self.start, sorted(guessed)
        latest = at if self.end is None else draft.count(self.end)
        planned = draft.entries.get(self.task)
        start = min(latest, millionths(planned["start"])) if planned else latest
        return stated_moment(draft.axis, number(start)), sorted(guessed | {"start"})

    def _way(self, draft: Draft, task: Record, known: Record) -> Record:
        """A task that is no longer as its plan has it gets the first way that fits."""
        earlier, able = known or draft.entries.get(self.task, {}), machines_of(task, draft.shop)
        require_able(self.task, self.machine, able)
        has_modes = task.get("durations") is None
        ways = [(own, at if has_modes else None) for at, (own, _) in enumerate(times_of(task, draft.shop), 1)]
        if not (ways := [way for way in ways if self.machine in (None, way[0]) and self.mode in (None, way[1])]):
            raise refusal(f"{quoted(self.task)} has no mode {self.mode} that fits", "mode")
        fitting = [way for way in ways if way[0] == earlier.get("machine")] or ways
        if not earlier and len({machine for machine, _ in ways}) > 1:
            raise refusal(f"say on which machine {quoted(self.task)} runs: {listed(able)}", "machine")
        machine, mode = next((way for way in fitting if way[1] == earlier.get("mode")), fitting[0])
        return {"machine": machine, "mode": mode}

    def _left_after(self, draft: Draft, task: Record, actual: Record, done: float) -> float:
        quantity = quantity_of(draft, task, "done")
        if exact(done) > quantity:
            raise refusal(f"the order has only {plain(quantity)} pieces", "done")
        left = exact(duration_of(task, actual, draft.shop)) * (1 - exact(done) / quantity)
        return rounded_up(draft, left)

    def _news(self, draft: Draft, actual: Record, remaining: float | None) -> str:
        where = "" if actual.get("machine") is None else f" on {quoted(actual['machine'])}"
        if self.end is not None:
            return f"ended at {draft.text(self.end)}{where}"
        if remaining is not None:
            return f"has {work_span(draft.axis, millionths(remaining))} of work left{where}"
        return f"began at {draft.text(actual['start'])}{where}"


class MachineDown(Edit):
    machine: str
    to: Moment = Field(description="When it is expected to run again.")
    from_: Moment | None = Field(default=None, alias="from", description="By default, now.")

    def apply(self, draft: Draft) -> Done:
        if self.machine not in draft.rows("machines"):
            raise refusal(unknown("machine", self.machine, draft.rows("machines")), "machine")
        since = draft.present if self.from_ is None else self.from_
        if draft.count(self.to, "to", end_of_day=True) <= draft.count(since, "from"):
            raise refusal(f"the expected end must lie after {draft.text(since)}", "to")
        draft.put("breaks", {"for": [self.machine], "from": since, "to": self.to})
        title = f"Report: {quoted(self.machine)} is down from {draft.text(since)} to {draft.text(self.to)}"
        return Done(title, {"from": since})


def quantity_of(draft: Draft, task: Record, field: str) -> Fraction:
    quantity = draft.get("jobs", task["job"]).get("quantity") if draft.has("jobs", task.get("job")) else None
    if not (quantity := quantity and (pieces_in(task.get("info", {})) or quantity)):
        raise refusal(f"pieces cannot be counted, since the order of {quoted(task['name'])} has no quantity", field)
    return exact(quantity)
