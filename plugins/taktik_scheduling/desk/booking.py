"""Keeps the stocks and the remaining work true to the shop's `now`. Times and amounts are in millionths."""

from collections.abc import Callable

from taktik.exact import millionths, plain
from taktik_scheduling.check.hours import Hours, Owner
from taktik_scheduling.desk.draft import Draft, Moment
from taktik_scheduling.desk.state import Record, changed, duration_of
from taktik_scheduling.model import Scheduling, Task, actual_ways, in_numbers
from taktik_scheduling.model.phrases import number
from taktik_scheduling.model.ways import with_staff
from taktik_scheduling.planning.replanning import BOOKED_NOTE

_OF_CALENDARS = ("start", "time_unit", "machines", "resources", "shifts", "breaks", "overtime")


def set_actual(draft: Draft, task: Record, actual: Record | None) -> None:
    """What the task's earlier `actual` has taken or given is booked back."""
    for sign, own in ((-1, task.get("actual")), (1, actual)):
        if own:
            _book(draft, task.get("consumes", {}), -sign)
        if own and own.get("end") is not None and draft.count(own["end"]) <= draft.now:
            _book(draft, task.get("produces", {}), sign)
    draft.put("tasks", changed(task, actual=actual, planned=None))


def move_on(draft: Draft, moment: Moment) -> None:
    """Unless `now` is past that moment already. Nothing is assumed of tasks that have no `actual`."""
    if (until := draft.count(moment)) <= (since := draft.now):
        return
    lower_remaining(draft, since, until, lambda task: True)
    for task in draft.rows("tasks") if draft.rows("materials") else ():
        end = task.get("produces") and (task.get("actual") or {}).get("end")
        if isinstance(end, str | int | float) and since < draft.count(end) <= until:
            _book(draft, task["produces"], 1)
    for material in list(draft.rows("materials")):
        receipts = material.get("receipts", [])
        if arrived := [receipt for receipt in receipts if draft.count(receipt["at"]) <= until]:
            draft.put("materials", material | {"receipts": [one for one in receipts if one not in arrived]})
            for receipt in arrived:
                _book(draft, {material["name"]: receipt["amount"]}, 1)
    draft.shop["now"] = moment
    note_booking(draft)


def lower_remaining(draft: Draft, since: int, until: int, is_meant: Callable[[Record], bool]) -> None:
    """By the time in which each could work, but not before the last plan has it go on."""
    tasks = [task for task in draft.rows("tasks") if (task.get("actual") or {}).get("remaining") and is_meant(task)]
    if not tasks or until <= since:
        return
    hours = _OpenTime(draft, since, until)
    for task in tasks:
        resume = millionths(draft.entries.get(task["name"], {}).get("resume") or 0)
        left = millionths(task["actual"]["remaining"]) - hours.of(task, min(max(since, resume), until))
        draft.put("tasks", task | {"actual": task["actual"] | {"remaining": number(max(0, left))}})


def remaining_of(draft: Draft, task: Record) -> float:
    """Of a begun task."""
    if (remaining := task["actual"].get("remaining")) is not None:
        return plain(remaining)
    start = draft.count(task["actual"]["start"])
    worked = _OpenTime(draft, start, draft.now).of(task, start)
    return number(max(0, millionths(duration_of(task, task["actual"], draft.shop)) - worked))


class _OpenTime:
    def __init__(self, draft: Draft, since: int, until: int) -> None:
        fields = {name: draft.shop[name] for name in _OF_CALENDARS if name in draft.shop}
        self._shop, self._until = in_numbers(Scheduling(tasks=[], **fields)), until
        self._hours = Hours(self._shop, since, until)
        self._resources = {resource.name for resource in self._shop.resources if not resource.consumed}

    def of(self, record: Record, since: int) -> int:
        way = actual_ways(task := Task.parse(record), self._shop)[0]
        needs = with_staff(way.needs, record["actual"].get("staff", {}))
        holds: list[Owner] = [name for name in needs if name in self._resources]
        holds += [way.machine] * (way.machine is not None) + [None] * task.on_shift
        return self._hours.open_time(tuple(holds), since, self._until)


def note_booking(draft: Draft) -> None:
    """So that `replan` books nothing twice, on the command line either."""
    if draft.rows("materials") and BOOKED_NOTE not in (description := draft.shop.get("description") or ""):
        draft.shop["description"] = f"{description} {BOOKED_NOTE}".lstrip()


def _book(draft: Draft, amounts: Record, sign: int) -> None:
    for name, amount in amounts.items():
        material = draft.get("materials", name)
        stock = millionths(material.get("stock", 0)) + sign * millionths(amount)
        draft.put("materials", material | {"stock": number(stock)})
        note_booking(draft)
