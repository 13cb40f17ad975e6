"""A state while it is being edited. Only the lists that change are copied, so an edit of a large shop is quick."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from taktik import Fault, InputError
from taktik.dates import parse_date
from taktik.exact import millionths
from taktik.wording import quoted, unknown
from taktik_scheduling.desk.state import Record, State, order_of, sources_of
from taktik_scheduling.model import Scheduling, timescale_of
from taktik_scheduling.model.moments import stated_moment
from taktik_scheduling.model.phrases import moment, number

Moment = float | str
Subject = tuple[str, object]
"""A list of the shop, and the name of one of its records or else its place."""

_NAMED = ("jobs", "tasks", "resources", "skills", "materials")


def refusal(cause: str, *field: str) -> InputError:
    return InputError(Fault(cause, field))


class Draft:
    def __init__(self, state: State, clock: str | None = None) -> None:
        self.state, self.shop = state, dict(state.shop)
        self.clock = clock
        """The time on the plant's wall clock, if it has one."""
        self.touched: dict[Subject, int] = {}
        """By the number of the edit that was the last to do so."""
        self.turn = 0
        self.affects_all = False
        """Whether tasks that were not touched may have become wrong."""
        self._copied: set[str] = set()
        self._places: dict[str, dict[str, int]] = {}

    def rows(self, table: str) -> list[Any]:
        """To be read only."""
        return self.shop.get(table) or []

    def has(self, table: str, name: object) -> bool:
        return name in self._places_in(table)

    def get(self, table: str, name: str) -> Record:
        if not self.has(table, name):
            raise refusal(unknown(noun := table.removesuffix("s"), name, self._places_in(table)), noun)
        record: Record = self.shop[table][self._places[table][name]]
        return record

    def put(self, table: str, record: Record, at: int | None = None) -> None:
        """In place of the record of its name, or of the one at that place; else at the end."""
        rows = self._own(table)
        if table in _NAMED:
            at = self._places_in(table).setdefault(record["name"], len(rows))
        at = len(rows) if at is None else at
        rows[at : at + 1] = [record]
        self.touched[table, record["name"] if table in _NAMED else at] = self.turn

    def replace(self, table: str, rows: Iterable[Any]) -> None:
        self.shop[table] = list(rows)
        self._copied.add(table)
        self._places.pop(table, None)

    def take(self, shop: Record) -> None:
        self.shop, self._copied, self._places = dict(shop), set(), {}

    def tasks_of(self, order: str) -> list[Record]:
        if not (tasks := [task for task in self.rows("tasks") if order_of(task) == order]):
            raise refusal(unknown("job", order, dict.fromkeys(map(order_of, self.rows("tasks")))), "job")
        return tasks

    def followers_of(self, name: str) -> list[Record]:
        return [task for task in self.rows("tasks") if name in sources_of(task)]

    @cached_property
    def entries(self) -> dict[str, Record]:
        """Of the last plan, by task."""
        return {entry["task"]: entry for entry in self.state.result["solution"]["tasks"]} if self.state.result else {}

    @cached_property
    def axis(self) -> Scheduling:
        """A shop that has nothing but this one's start and unit."""
        return Scheduling(machines=[], tasks=[], **{k: self.shop[k] for k in ("start", "time_unit") if k in self.shop})

    @property
    def now(self) -> int:
        """In millionths, as are all numbers that stand for moments."""
        return max(0, self.count(self.shop.get("now") or 0))

    @property
    def present(self) -> Moment:
        """The plant's clock, but never before the shop's `now`."""
        if self.clock is not None and self.axis.start is not None and self.count(self.clock) > self.now:
            return self.clock
        return stated_moment(self.axis, number(self.now))

    def count(self, stated: Moment, *field: str, end_of_day: bool = False) -> int:
        if not isinstance(stated, str):
            return millionths(stated)
        if (timescale := timescale_of(self.axis)) is None:
            raise refusal(f"the date {quoted(stated)} needs the shop's 'start'; without that, give a number", *field)
        return millionths(timescale.number(parse_date(stated), end_of_day))

    def text(self, stated: Moment) -> str:
        is_day = isinstance(stated, str) and type(parse_date(stated)) is date
        return str(stated) if is_day else moment(self.axis, self.count(stated))

    def verified(self) -> State:
        """Only what the edits can have made wrong is read, unless they affect all."""
        part = self.shop if self.affects_all else self._part()
        try:
            Scheduling.parse(part)
        except InputError as error:
            raise InputError(self._blamed(fault, part) for fault in error.faults) from None
        return self.state._replace(shop=self.shop, is_planned=False)

    def _part(self) -> Record:
        jobs = {name for table, name in self.touched if table == "jobs"}
        waiting = [str(name) for table, name in self.touched if table == "tasks"]
        waiting += [task["name"] for task in self.rows("tasks") if task.get("job") in jobs] if jobs else []
        tasks: dict[str, Record] = {}
        while waiting:
            if (name := waiting.pop()) not in tasks and self.has("tasks", name):
                tasks[name] = self.get("tasks", name)
                waiting += sources_of(tasks[name])
        jobs |= {task.get("job") for task in tasks.values()}
        listed = [job for job in self.rows("jobs") if job["name"] in jobs]
        return self.shop | {"tasks": list(tasks.values()), "jobs": listed}

    def _blamed(self, fault: Fault, part: Record) -> Fault:
        """Its path then leads to the edit, and to the field."""
        table, at, *fields = (*fault.path, None, None)[: max(2, len(fault.path))]
        name = part[table][at]["name"] if table in _NAMED and at is not None else at
        if (turn := self.touched.get((str(table), name))) is not None:
            return Fault(fault.cause, ("edits", turn, *filter(None, fields[:1])))
        return Fault(f"{fault.place}: {fault.cause}" if fault.place else fault.cause, ("edits", self.turn))

    def _own(self, table: str) -> list[Any]:
        if table not in self._copied:
            self.shop[table] = list(self.rows(table))
            self._copied.add(table)
        rows: list[Any] = self.shop[table]
        return rows

    def _places_in(self, table: str) -> dict[str, int]:
        if table not in self._places:
            self._places[table] = {record["name"]: at for at, record in enumerate(self.rows(table))}
        return self._places[table]
