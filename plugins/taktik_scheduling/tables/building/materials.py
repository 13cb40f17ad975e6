"""Stocks and receipts, and what the tasks take from them and give to them."""

from fractions import Fraction
from typing import Any

from taktik.exact import plain
from taktik.sheets import TABLE, Book, Keys, Record
from taktik.wording import figure, listed, quoted
from taktik_scheduling.tables.building.lots import part_of, rounded_down
from taktik_scheduling.tables.building.plant import amounts_in
from taktik_scheduling.tables.building.steps import Step, agreed
from taktik_scheduling.tables.building.surprises import accept
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.slips import slips_among

Fields = dict[str, Any]


class Materials:
    def __init__(self, book: Book, shape: Shape) -> None:
        self._book, self._shape = book, shape
        self.entries: dict[str, Fields] = {}
        self.rows: dict[str, Record] = {}
        """The row that first names each."""
        self.used: dict[str, None] = {}
        self.made = shape.names("product")
        """What the shop can make needs no row of stock."""
        self._keys = Keys("material", self.entries)
        for table in (table for table in shape.read if table["stock"] or table.kind == "materials"):
            for row in book.records(table):
                self._add_stock(row)
        self._stocked = set(self.entries)
        for table in shape.tables["receipts"]:
            for row in book.records(table):
                self._add_receipt(row)

    def _entry(self, name: str, row: Record) -> Fields:
        name = self._keys.key(name) if name in self._keys else name
        self.rows.setdefault(name, row)
        return self.entries.setdefault(name, {"name": name})

    def _add_stock(self, row: Record) -> None:
        key = "product" if row[TABLE].kind == "products" else "material"
        if is_whole(self._book, row, key):
            entry = self._entry(row[key], row)
            if "stock" in entry:
                self._book.note("The stocks of a material that has several rows add up.")
            entry["stock"] = _sum(entry.get("stock", 0), row.get("stock") or 0)

    def _add_receipt(self, row: Record) -> None:
        has_come = row.get("amount") == 0 and row.get("date") is None
        if not has_come and is_whole(self._book, row, "material", "date", "amount"):
            receipt = {"at": row["date"], "amount": row["amount"]}
            self._entry(row["material"], row).setdefault("receipts", []).append(receipt)

    def add_stated(self, tasks: dict[Step, Fields]) -> None:
        """What the tasks' own rows say that they take and give."""
        for role in (role for role in ("consumes", "produces") if self._shape.tasks[role]):
            for step, task in tasks.items():
                if text := agreed(self._book, step.rows, role):
                    row = next(row for row in step.rows if row[role])
                    for name, amount in amounts_in(self._book, row, role, text, self.entries).items():
                        own = rounded_down(part_of(amount, step.lot)) if step.lot else amount
                        self.add(task, role, name, own, (row, role))

    def add(self, task: Fields, flow: str, name: str, amount: float, cell: tuple[Record, str]) -> None:
        """`cell` is the row and the role that name the material."""
        if name not in self._keys and name not in self.made:
            self._refuse(*cell, name, [*self.entries, *sorted(self.made)])
            return
        name, amounts = self._entry(name, cell[0])["name"], task.setdefault(flow, {})
        self.used[name] = None
        amounts[name] = _sum(amounts.get(name, 0), amount)

    def _refuse(self, row: Record, role: str, name: str, known: list[str]) -> None:
        self._book.refuse(
            row, role, f"no row gives its stock, so it is an {self._book.unknown('material', name, known)}"
        )

    def review(self) -> None:
        """A material that only a receipt names is new, unless it is nearly one that the tasks need."""
        book = self._book
        unlisted = [name for name in self.entries if name not in self._stocked and name not in self.made]
        if idle := [name for name in unlisted if name not in self.used]:
            book.note(f"No task needs the receipts of {listed(idle)}.")
        for name, meant in slips_among(idle, self.used).items():
            self._refuse(self.rows[name], "material", name, [meant])
        if bought := [name for name in unlisted if name in self.used]:
            book.warn(f"no row gives the stock of {listed(bought)}, so only the receipts count there")
        for name, other in slips_among(bought, sorted(self._stocked - self.used.keys())).items():
            message = f"{quoted(name)} has no stock, and no task needs that of {quoted(other)}. Are they one material?"
            book.doubt(f"stock of {name}", message, accept(f"stock of {name}", "they differ"))


def is_whole(book: Book, row: Record, *roles: str) -> bool:
    """Whether it fills these roles, with no amount below 0. What it lacks is a fault."""
    missing = [role for role in roles if row.get(role) is None]
    for role in missing:
        if role in row:
            book.refuse(row, role, "the cell is empty")
        else:
            cause = f"{row[TABLE].title} has no column for the {role}; --column {role}=HEADER names it"
            book.fault(cause, row[TABLE].place())
    if (row.get("amount") or 0) < 0:
        book.refuse(row, "amount", f"must be 0 or more, not {figure(row['amount'])}")
        return False
    return not missing


def _sum(amount: float, more: float) -> float:
    return plain(Fraction(str(amount)) + Fraction(str(more)))
