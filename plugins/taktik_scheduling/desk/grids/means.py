"""The grids of machines, people, calendars, changeovers and materials."""

from collections.abc import Iterable
from typing import Any

from taktik_scheduling.desk.edits.means import machine_records, resource_records
from taktik_scheduling.desk.grids.grid import Column, Grid, RowGrid
from taktik_scheduling.desk.state import Record, changed

_FOR = Column("for", "for", "names", "Machines and people. Without any, it holds for all.", "machines resources")
_FROM = Column("from", "from", "moment")
_TO = Column("to", "until", "moment", "A date alone means the end of that day.")


class Machines(Grid):
    title, noun = "Machines", "machine"
    columns = (
        Column("name", "machine", "text"),
        Column("capacity", "load capacity", "number", "Only for an oven: the most that the sizes in a load add up to."),
        Column("rate", "cost rate", "number", "What it costs for each of the shop's units of time."),
    )

    def records(self) -> Iterable[Record]:
        return machine_records(self.draft.shop)


class People(Grid):
    title, noun = "People and tools", "resource"
    columns = (
        Column("name", "name", "text"),
        Column("capacity", "how many", "number", "By default 1."),
        Column("skills", "skills", "names", "A step that needs a skill takes anyone who has it.", "skills"),
    )

    def records(self) -> Iterable[Record]:
        return resource_records(self.draft.shop)

    def added(self, fields: Record) -> list[Record]:
        return super().added(changed(fields))


class Shifts(RowGrid):
    title, noun = "Shifts", "shift"
    columns = (
        _FOR._replace(help="Machines and people. Without any, it holds for all that no other shift names."),
        Column("days", "days", "days", "Such as mon-fri; by default, all."),
        Column("from", "from", "clock"),
        Column("to", "until", "clock", "At or before its beginning, it lies on the next day."),
        Column("dates", "dates", "dates", "For a roster, in place of days."),
        Column("capacity", "how many", "number", "Of people, during this shift."),
    )


class Breaks(RowGrid):
    title, noun = "Breaks", "break"
    columns = (_FOR, _FROM, _TO, Column("amount", "how many", "number", "Of people, if not all of them are away."))


class Overtime(RowGrid):
    title, noun = "Overtime", "overtime"
    columns = (_FOR, _FROM, _TO, Column("capacity", "how many", "number", "Of people; by default, as usual."))

    def records(self) -> Iterable[Record]:
        return self.draft.rows("overtime")


class Changeovers(RowGrid):
    title, noun = "Changeovers", "changeover"
    columns = (
        Column("for", "machines", "names", "Without any, it holds for all.", "machines"),
        Column("from", "from family", "text", "Without one, it comes before a machine's first step."),
        Column("to", "to family", "text"),
        Column("time", "time", "time"),
    )

    def records(self) -> Iterable[Record]:
        for entry in self.draft.rows("setups"):
            for family, row in [(None, entry.get("first", {})), *entry.get("times", {}).items()]:
                yield from (
                    {"for": entry.get("for"), "from": family, "to": to, "time": time} for to, time in row.items()
                )

    def added(self, fields: Record) -> list[Record]:
        return [{"kind": "set_changeover", **changed(fields)}]

    def changed(self, key: Any, fields: Record) -> list[Record]:
        return self.removed(key) * bool(fields.keys() - {"time"}) + self.added(key | fields)

    def removed(self, key: Any) -> list[Record]:
        return [{"kind": "set_changeover", **key, "time": None}]


class Materials(Grid):
    title, noun = "Materials", "material"
    columns = (Column("name", "material", "text"), Column("stock", "in stock", "number", "What is there now."))


class Deliveries(RowGrid):
    title, noun = "Deliveries", "receipt"
    columns = (
        Column("material", "material", "text", "", "materials"),
        Column("at", "arrives", "moment"),
        Column("amount", "amount", "number"),
    )

    def records(self) -> Iterable[Record]:
        for material in self.draft.rows("materials"):
            yield from (receipt | {"material": material["name"]} for receipt in material.get("receipts", ()))

    def changed(self, key: Any, fields: Record) -> list[Record]:
        if "material" in fields:
            return self.removed(key) + self.added(key | fields)
        return [self.removed(key)[0] | fields | {"kind": "set_receipt"}]

    def removed(self, key: Any) -> list[Record]:
        return [{"kind": "remove_receipt", "material": key.get("material"), "receipt": changed(key, material=None)}]
