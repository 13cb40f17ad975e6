"""The fields of a shop. `faults` holds the rules between them."""

from typing import Any, Literal

from pydantic import Field

import taktik
from taktik.fields import Amount, Count, PerMachine
from taktik_scheduling.model.values import DAYS, Date, Day, Lag, Moment, Objective, TimeOfDay

LABELS = ("product", "quantity", "info")
"""The fields of jobs and tasks that no rule uses."""


class Link(taktik.Model):
    """The time from another task to this one."""

    task: str
    kind: Literal["FS", "SS", "FF", "SF"] = Field(
        default="FS", description="From the other task's finish or start, to this one's start or finish."
    )
    min: Lag = 0
    max: Lag | None = None
    on_shift: bool = Field(default=False, description="Whether only the open time of the shop's calendar counts.")


class Mode(taktik.Model):
    """One way to do a task."""

    machine: str | None = Field(default=None, description="Without one, it occupies no machine.")
    duration: Amount
    needs: dict[str, Amount] = Field(default_factory=dict, description="By resource, on top of the task's.")


class Pinned(taktik.Model):
    """Whichever are given are fixed."""

    machine: str | None = None
    mode: Count | None = None
    start: Moment | None = None
    frozen: bool = Field(default=False, description="Whether it comes from a freeze, which the next replanning lifts.")


class Planned(taktik.Model):
    """Where an earlier plan had the task."""

    machine: str | None = None
    mode: Count | None = Field(default=None, description="Where to begin the search; another mode is no change.")
    start: Moment


class Actual(taktik.Model):
    """What has happened. Without `end` the task has begun, and its rest is planned."""

    machine: str | None = None
    mode: Count | None = None
    start: Moment
    end: Moment | None = None
    remaining: Amount | None = Field(default=None, description="Of a begun task, the working time left at `now`.")
    perishable: bool = Field(
        default=False,
        description="Of a begun task, whether a maximum lag counts from the soonest end that it can have.",
    )
    assumed: bool = Field(default=False, description="Whether nobody reported it. `replan` works it out anew.")
    guessed: list[Literal["machine", "start", "end", "remaining"]] = Field(
        default_factory=list, description="What the report did not say. `replan` makes better guesses."
    )


class Task(taktik.Model):
    """Work that runs once. It has `durations` or `modes`."""

    name: str
    durations: PerMachine | None = Field(
        default=None, description="By machine, or one for all. A machine left out cannot take the task."
    )
    after: list[str] = Field(default_factory=list, description="The tasks that must end first.")
    release: Moment = Field(default=0, description="The earliest start.")
    job: str | None = Field(default=None, description="The order that it belongs to.")
    deadline: Moment | None = Field(default=None, description="The latest end.")
    links: list[Link] = Field(default_factory=list)
    needs: dict[str, Amount] = Field(default_factory=dict, description="By resource.")
    modes: list[Mode] = Field(default_factory=list, description="In place of `durations`.")
    pausable: bool = Field(default=True, description="Whether it may wait through closed time.")
    on_shift: bool = Field(default=False, description="Whether it works only while the shop's calendar is open too.")
    family: str | None = Field(default=None, description="Its kind, for setups.")
    setup: PerMachine = Field(default=0, description="Where `setups` has no time, unless it follows its own family.")
    pinned: Pinned | None = None
    planned: Planned | None = None
    actual: Actual | None = None
    info: dict[str, str] = Field(default_factory=dict, description="Texts by their headers, for people to read.")

    @property
    def is_fact(self) -> bool:
        """Whether its start and its end are given, so that nothing of it is left to plan."""
        return self.actual is not None and self.actual.end is not None

    @property
    def is_begun(self) -> bool:
        return self.actual is not None and self.actual.end is None

    @property
    def has_guessed_machine(self) -> bool:
        return self.actual is not None and "machine" in self.actual.guessed

    @property
    def is_perishable(self) -> bool:
        return self.actual is not None and self.actual.end is None and self.actual.perishable


class Job(taktik.Model):
    """An order: the tasks that name it."""

    name: str
    release: Moment = 0
    due: Moment | None = Field(default=None, description="When it should end.")
    deadline: Moment | None = Field(default=None, description="When it must end.")
    weight: Amount = 1
    product: str | None = Field(default=None, description="What is made, for people to read.")
    quantity: Amount | None = Field(default=None, description="How much is made. It does not change the durations.")
    info: dict[str, str] = Field(default_factory=dict, description="Texts by their headers, for people to read.")

    @property
    def is_only_labelled(self) -> bool:
        """Whether it is listed for the sake of what people read, and says nothing to the plan."""
        return {"name"} < self.model_fields_set <= {"name", *LABELS}


class Resource(taktik.Model):
    """Operators, tools or fixtures; or a stock or budget."""

    name: str
    capacity: Amount
    consumed: bool = Field(default=False, description="Whether it limits the sum over all tasks.")


class Shift(taktik.Model):
    """Open hours, each week or on given dates."""

    for_: list[str] | None = Field(default=None, alias="for", description="By default, all that no shift names.")
    days: list[Day] = Field(default=list(DAYS))
    dates: list[Date] | None = Field(default=None, description="In place of `days`: those on which it begins.")
    from_: TimeOfDay = Field(alias="from")
    to: TimeOfDay = Field(description="At or before `from`, it lies on the next day.")
    capacity: Count | None = Field(default=None, description="Replaces a resource's own during the shift.")


class Break(taktik.Model):
    """Closed time, whatever the shifts say."""

    for_: list[str] | None = Field(default=None, alias="for", description="By default, all machines and resources.")
    from_: Moment = Field(alias="from")
    to: Moment
    amount: Count | None = Field(default=None, description="Takes only so many from each resource that it names.")


class Overtime(taktik.Model):
    """Open time on top of the shifts. Breaks win over it."""

    for_: list[str] | None = Field(default=None, alias="for", description="By default, all machines and resources.")
    from_: Moment = Field(alias="from")
    to: Moment
    capacity: Count | None = Field(default=None, description="The least that a resource then has; by default its own.")


class Setups(taktik.Model):
    """Changeover times, by families."""

    for_: list[str] | None = Field(default=None, alias="for", description="By default, all machines.")
    times: dict[str, dict[str, Amount]] = Field(default_factory=dict, description="By the family before, then after.")
    first: dict[str, Amount] = Field(default_factory=dict, description="Before a machine's first task.")


class Shop(taktik.Instance):
    problem: Literal["scheduling"] = "scheduling"
    machines: list[str]
    tasks: list[Task]
    start: Date | None = Field(default=None, description="The date and time of moment 0.")
    time_unit: Literal["seconds", "minutes", "hours", "days"] = "minutes"
    jobs: list[Job] = Field(default_factory=list)
    resources: list[Resource] = Field(default_factory=list)
    shifts: list[Shift] = Field(default_factory=list)
    breaks: list[Break] = Field(default_factory=list)
    overtime: list[Overtime] = Field(default_factory=list)
    setups: list[Setups] = Field(default_factory=list)
    now: Moment | None = Field(default=None, description="No task starts before it.")
    objective: Objective | None = Field(default=None, description="A measure, a weighted sum, or a list by priority.")

    @property
    def has_calendars(self) -> bool:
        return bool(self.shifts or self.breaks or self.overtime)

    def _labels(self) -> dict[str, Any]:
        jobs = {at: job.is_only_labelled or set(LABELS) for at, job in enumerate(self.jobs)}
        is_unlisted = all(job.is_only_labelled for job in self.jobs)
        return super()._labels() | {"tasks": {"__all__": {"info"}}, "jobs": is_unlisted or jobs}
