"""The fields of a shop. `faults` holds the rules between them."""

from typing import Any, Literal

from pydantic import Field

import taktik
from taktik.fields import Amount, Count, PerMachine
from taktik_scheduling.model.values import DAYS, Date, Day, Moment, Objective, Signed, TimeOfDay

LABELS = ("product", "quantity", "info")
"""The fields of jobs and tasks that no rule uses, but for the `quantity` that a `transfer` divides."""


class Link(taktik.Model):
    """The time from another task to this one."""

    task: str
    kind: Literal["FS", "SS", "FF", "SF"] = Field(
        default="FS", description="From the other task's finish or start, to this one's start or finish."
    )
    min: Signed = 0
    max: Signed | None = None
    on_shift: bool = Field(default=False, description="Whether only the open time of the shop's calendar counts.")
    transfer: Amount | None = Field(default=None, description="So many pieces move on together, so the tasks overlap.")


class Mode(taktik.Model):
    """One way to do a task."""

    machine: str | None = Field(default=None, description="Without one, it occupies no machine.")
    duration: Amount
    needs: dict[str, Amount] = Field(default_factory=dict, description="By resource or skill, on top of the task's.")
    cost: Amount = Field(default=0, description="On top of the machine's rate.")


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
    staff: dict[str, list[str]] = Field(default_factory=dict, description="By skill. They stay where they can.")
    setup_staff: dict[str, list[str]] = Field(default_factory=dict, description="The same for its setup.")


class Actual(taktik.Model):
    """What has happened. Without `end` the task has begun, and its rest is planned."""

    machine: str | None = None
    mode: Count | None = None
    start: Moment
    end: Moment | None = None
    remaining: Amount | None = Field(default=None, description="Of a begun task, the working time left at `now`.")
    staff: dict[str, list[str]] = Field(default_factory=dict, description="By skill, who does the task.")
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
    needs: dict[str, Amount] = Field(default_factory=dict, description="By resource or skill.")
    modes: list[Mode] = Field(default_factory=list, description="In place of `durations`.")
    pausable: bool = Field(default=True, description="Whether it may wait through closed time.")
    on_shift: bool = Field(default=False, description="Whether it works only while the shop's calendar is open too.")
    family: str | None = Field(default=None, description="Its kind, for setups and loads.")
    setup: PerMachine = Field(default=0, description="Where `setups` has no time, unless it follows its own family.")
    setup_needs: dict[str, Amount] = Field(default_factory=dict, description="Of its setup, by resource or skill.")
    setup_attached: bool = Field(default=False, description="Whether its setup must wait for the work to arrive.")
    hold: Literal["start", "end"] | None = Field(
        default=None, description="It keeps its machine until the tasks that follow it have started, or ended."
    )
    size: Amount = Field(default=1, description="What it takes up of a load.")
    max_duration: Amount | None = Field(default=None, description="The longest that its load may work.")
    consumes: dict[str, Amount] = Field(default_factory=dict, description="By material, at its start.")
    produces: dict[str, Amount] = Field(default_factory=dict, description="By material, at its end.")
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
    def has_setup_work(self) -> bool:
        """Whether its setup needs more than the machine, so that a plan must say when it is done."""
        return self.setup_attached or any(self.setup_needs.values())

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
    quantity: Amount | None = Field(default=None, description="How much is made. It sets no duration.")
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


class Skill(taktik.Model):
    """A need that any of several resources can meet."""

    name: str
    members: list[str]


class Batching(taktik.Model):
    """Machines that take several tasks at once, such as ovens."""

    for_: list[str] | None = Field(default=None, alias="for", description="By default, all machines.")
    capacity: Amount = Field(description="The most that the sizes in one load add up to.")


class Receipt(taktik.Model):
    at: Moment
    amount: Amount


class Material(taktik.Model):
    """What tasks consume and produce."""

    name: str
    stock: Signed = Field(default=0, description="What is there at `now`.")
    receipts: list[Receipt] = Field(default_factory=list, description="Those that are not in `stock` yet.")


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
    """Changeover times and costs, by families."""

    for_: list[str] | None = Field(default=None, alias="for", description="By default, all machines.")
    times: dict[str, dict[str, Amount]] = Field(default_factory=dict, description="By the family before, then after.")
    first: dict[str, Amount] = Field(default_factory=dict, description="Before a machine's first task.")
    costs: dict[str, dict[str, Amount]] = Field(default_factory=dict, description="In the shape of `times`.")
    first_costs: dict[str, Amount] = Field(default_factory=dict, description="In the shape of `first`.")

    @property
    def families(self) -> list[str]:
        """All that it names, some more than once."""
        rows: list[dict[str, Any]] = [
            self.first,
            self.times,
            *self.times.values(),
            self.first_costs,
            self.costs,
            *self.costs.values(),
        ]
        return [name for row in rows for name in row]


class Shop(taktik.Instance):
    problem: Literal["scheduling"] = "scheduling"
    machines: list[str]
    tasks: list[Task]
    start: Date | None = Field(default=None, description="The date and time of moment 0.")
    time_unit: Literal["seconds", "minutes", "hours", "days"] = "minutes"
    jobs: list[Job] = Field(default_factory=list)
    resources: list[Resource] = Field(default_factory=list)
    skills: list[Skill] = Field(default_factory=list)
    batching: list[Batching] = Field(default_factory=list)
    materials: list[Material] = Field(default_factory=list)
    rates: PerMachine = Field(default=0, description="What a machine costs for each `time_unit` of work.")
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
        if any(job.quantity is not None for job in self.jobs):
            sources = {link.task for task in self.tasks for link in task.links if link.transfer is not None}
            divided = {task.job for task in self.tasks if task.name in sources} if sources else ()
            jobs |= {at: set(LABELS) - {"quantity"} for at, job in enumerate(self.jobs) if job.name in divided}
        is_unlisted = all(labels is True for labels in jobs.values())
        return super()._labels() | {"tasks": {"__all__": {"info"}}, "jobs": is_unlisted or jobs}
