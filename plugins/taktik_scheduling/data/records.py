"""The rows of a shop's array form.

A pair `first_x`, `stop_x` is a range in the array of x. An absent limit is NEVER or -NEVER.
"""

from taktik_engines.records import Record

NONE = -1


class TaskRecord(Record):
    job: int
    family: int
    """A task without one has one of its own."""
    is_pinned: bool
    """To a start."""
    is_begun: bool
    earliest_start: int
    latest_start: int
    earliest_end: int
    latest_end: int
    planned_machine: int
    planned_start: int
    first_mode: int
    stop_mode: int
    first_link: int
    stop_link: int


class ModeRecord(Record):
    task: int
    machine: int
    duration: int
    calendar: int
    """When all that it needs is open. Its staff and its load may add to that."""
    pausable: bool
    setup: int
    """Its own, for where the machine's table has none."""
    number: int
    """As the user counts it, or 0."""
    first_need: int
    stop_need: int
    first_use: int
    stop_use: int


class Demand(Record):
    resource: int
    amount: int
    """In multiples of the resource's entry in `amount_units`."""


class LinkRecord(Record):
    source: int
    target: int
    from_end: bool
    to_end: bool
    least: int
    most: int
    calendar: int
    """That whose open time they count."""


class JobRecord(Record):
    release: int
    due: int
    facts_end: int
    weight: float


class MachineRecord(Record):
    calendar: int
    table: int
    """Its place in `setup_tables`."""
    family: int
    """That of its last fact, or NONE."""
    free_at: int
    """The end of its last fact, or of a hold that no plan can change; or 0."""
    begun: int
    """The number of its begun tasks. On an oven they count as one."""
    begun_until: int
    """They cannot all have ended earlier; 0 if there are none."""
