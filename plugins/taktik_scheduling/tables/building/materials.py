"""Stocks and receipts, and what the tasks take and give: as their rows say, or by their products' components."""

import difflib
from fractions import Fraction
from typing import Any

from taktik.exact import plain
from taktik.sheets import TABLE, Book, Keys, Record, folded, groups_of
from taktik.wording import figure, listed, quoted
from taktik_scheduling.tables.building.assemblies import first_tasks, last_tasks, refuse_cycle
from taktik_scheduling.tables.building.lots import part_of
from taktik_scheduling.tables.building.orders import Orders, order_cell, steps_by_job
from taktik_scheduling.tables.building.plant import amounts_in
from taktik_scheduling.tables.building.rows import Gone
from taktik_scheduling.tables.building.steps import Step, agreed
from taktik_scheduling.tables.building.surprises import accept
from taktik_scheduling.tables.shape import Shape

Fields = dict[str, Any]
_MOST_COMPARED = 1000


class Materials:
    def __init__(self, book: Book, shape: Shape, gone: Gone) -> None:
        self._book, self._shape, self._gone = book, shape, gone
        self.entries: dict[str, Fields] = {}
        self.rows: dict[str, Record] = {}
        """The row that first names each."""
        self._used: dict[str, None] = {}
        self._made = shape.names("product")
        for table in (table for table in shape.read if table["stock"] or table.kind == "materials"):
            for row in book.records(table):
                self._add_stock(row)
        self._stocked = Keys("material", dict(self.entries))
        for table in shape.tables["receipts"]:
            for row in book.records(table):
                self._add_receipt(row)

    def _entry(self, name: str, row: Record) -> Fields:
        self.rows.setdefault(name, row)
        return self.entries.setdefault(name, {"name": name})

    def _is_whole(self, row: Record, *roles: str) -> bool:
        missing = [role for role in roles if row.get(role) is None]
        for role in missing:
            if role in row:
                self._book.refuse(row, role, "the cell is empty")
            else:
                cause = f"{row[TABLE].title} has no column for the {role}; --column {role}=HEADER names it"
                self._book.fault(cause, row[TABLE].place())
        if (row.get("amount") or 0) < 0:
            self._book.refuse(row, "amount", f"must be 0 or more, not {figure(row['amount'])}")
            return False
        return not missing

    def _add_stock(self, row: Record) -> None:
        key = "product" if row[TABLE].kind == "products" else "material"
        if self._is_whole(row, key):
            if row[key] in self.entries:
                self._book.note("The stocks of a material that has several rows add up.")
            entry = self._entry(row[key], row)
            entry["stock"] = _sum(entry.get("stock", 0), row.get("stock") or 0)

    def _add_receipt(self, row: Record) -> None:
        has_come = row.get("amount") == 0 and row.get("date") is None
        if not has_come and self._is_whole(row, "material", "date", "amount"):
            name = self._stocked.key(row["material"]) if row["material"] in self._stocked else row["material"]
            self._entry(name, row).setdefault("receipts", []).append({"at": row["date"], "amount": row["amount"]})

    def add_flows(self, tasks: dict[Step, Fields], orders: Orders) -> None:
        for role in (role for role in ("consumes", "produces") if self._shape.tasks[role]):
            for step, task in tasks.items():
                if text := agreed(self._book, step.rows, role):
                    row = next(row for row in step.rows if row[role])
                    for name, amount in amounts_in(self._book, row, role, text, self.entries).items():
                        self._add(task, role, self._known(row, role, name), part_of(amount, step.lot))
        if self._shape.tables["components"]:
            self._add_components(tasks, orders)
        self._refuse_slips()

    def _known(self, row: Record, role: str, name: str) -> str | None:
        """What the shop can make needs no row of stock."""
        keys = Keys("material", self.entries)
        if name not in keys and name not in self._made:
            cause = self._book.unknown("material", name, [*self.entries, *sorted(self._made)])
            self._book.refuse(row, role, f"no row gives its stock, so it is an {cause}")
            return None
        name = keys.key(name) if name in keys else name
        self._entry(name, row)
        return name

    def _add(self, task: Fields, role: str, name: str | None, amount: Fraction) -> None:
        if name is not None:
            self._used[name] = None
            amounts = task.setdefault(role, {})
            amounts[name] = _sum(amounts.get(name, 0), amount)

    def _components(self) -> dict[str, list[Record]]:
        """By product."""
        book, lists = self._book, dict[str, list[Record]]()
        rows = [row for table in self._shape.tables["components"] for row in book.records(table)]
        rows = [row for row in rows if self._is_whole(row, "product", "material", "amount")]
        if refuse_cycle(book, {(row["product"], row["material"]): row for row in rows}, "material", "the components"):
            return {}
        for row in rows:
            lists.setdefault(row["product"], []).append(row)
        for own in groups_of([(row["product"], row["material"], row.get("step")) for row in rows]).values():
            if len(own) > 1:
                row = rows[own[1]]
                message = f"{quoted(row['material'])} stands again for {quoted(row['product'])} in {book.place(row)}."
                book.doubt("components", f"{message} Such rows add up.", accept("components", "that is right"))
        return lists

    def _add_components(self, tasks: dict[Step, Fields], orders: Orders) -> None:
        book, lists, jobs = self._book, self._components(), steps_by_job(list(tasks))
        products = {job: order_cell(book, orders.get(job), own, "product")[1] or job for job, own in jobs.items()}
        self._made.update(products.values())
        self._about_strangers(lists, set(products.values()))
        lists = self._with_supply({name: lists[name] for name in products.values() if name in lists})
        needed = {row["material"] for rows in lists.values() for row in rows} | self._used.keys()
        placed: set[int] = set()
        for job, steps in jobs.items():
            product = products[job]
            if product not in lists and product not in needed:
                continue
            quantity = self._quantity(job, steps, orders)
            for own in groups_of([step.lot for step in steps]).values():
                lot, pieces = {steps[at]: tasks[steps[at]] for at in own}, part_of(quantity, steps[own[0]].lot)
                for row in lists.get(product, ()):
                    if task := self._taker(row, lot):
                        placed.add(id(row))
                        self._add(
                            task, "consumes", self._known(row, "material", row["material"]), pieces * self._each(row)
                        )
                if product in needed:
                    self._add(
                        self._end_of(list(lot.values())),
                        "produces",
                        self._known(steps[0].rows[0], "product", product),
                        pieces,
                    )
        for row in (row for rows in lists.values() for row in rows if id(row) not in placed):
            self._about_lost_step(
                row, [step for job, own in jobs.items() if products[job] == row["product"] for step in own]
            )

    def _about_strangers(self, lists: dict[str, list[Record]], ordered: set[str]) -> None:
        """A list of components holds more products than are ordered. But a slip would lose an order's materials."""
        bare = {_spelling(name): name for name in ordered - lists.keys()}
        routed = {name for table in self._shape.timed if (own := table["product"]) for name in own.names.values()}
        others = [name for name in lists if name not in ordered]
        for name in others[:_MOST_COMPARED] if bare else ():
            if name not in routed and (
                near := difflib.get_close_matches(_spelling(name), list(bare)[:_MOST_COMPARED], 1, 0.8)
            ):
                message = (
                    f"{quoted(bare[near[0]])} has no components, and those of {quoted(name)} in "
                    f"{self._book.place(lists[name][0])} belong to no order. Are they one product?"
                )
                self._book.doubt(f"components of {name}", message, accept(f"components of {name}", "they differ"))
        if others and len(others) == len(lists):
            message = f"No order is for {listed(others)}, so no component is taken."
            self._book.doubt("no-components", message, accept("no-components", "that is right"))
        elif others:
            self._book.note(f"No order needs the components of {listed(others)}.")

    def _with_supply(self, lists: dict[str, list[Record]]) -> dict[str, list[Record]]:
        """Without any table of stocks or receipts, only what the shop makes can be followed."""
        if self.entries or self._shape.tables["materials"]:
            return lists
        names = dict.fromkeys(row["material"] for rows in lists.values() for row in rows)
        if bought := [name for name in names if name not in self._made]:
            message = f"No table gives stocks or receipts, so there is taken to be enough of {listed(bought)}."
            self._book.doubt("no-stocks", message, accept("no-stocks", "that is right"))
        return {name: [row for row in rows if row["material"] in self._made] for name, rows in lists.items()}

    def _quantity(self, job: str, steps: list[Step], orders: Orders) -> float:
        row, quantity = order_cell(self._book, orders.get(job), steps, "quantity")
        if quantity is None and "quantity" in row:
            self._book.refuse(row, "quantity", "the cell is empty, but components are counted for each piece")
        elif quantity is None:
            self._book.warn("components are for each piece, but no column is a quantity, so each order makes one")
        return 1 if quantity is None else quantity

    def _each(self, row: Record) -> Fraction:
        base = 1 if row.get("base_quantity") is None else row["base_quantity"]
        if base <= 0:
            self._book.refuse(row, "base_quantity", "must be above 0")
            return Fraction(0)
        return Fraction(str(row["amount"])) / Fraction(str(base)) / int(row[TABLE]["amount"].per)

    def _taker(self, row: Record, tasks: dict[Step, Fields]) -> Fields | None:
        text = row.get("step")
        named = [task for step, task in tasks.items() if text and _number(text) in _names_of(step)]
        if named or (text and text.strip("0")):
            return next(iter(named), None)
        first, *others = first_tasks(list(tasks.values())) or tasks.values()
        for task in others:
            self._tie(task, first, "SS")
        return first

    def _end_of(self, tasks: list[Fields]) -> Fields:
        *others, last = last_tasks(tasks) or tasks
        for task in others:
            self._tie(last, task, "FF")
        return last

    def _tie(self, later: Fields, earlier: Fields, kind: str) -> None:
        if (link := {"task": earlier["name"], "kind": kind}) not in later.setdefault("links", []):
            later["links"].append(link)
            self._book.note("Of steps side by side, the first takes the components and the last gives the product.")

    def _about_lost_step(self, row: Record, steps: list[Step]) -> None:
        owners = {row["product"], *(step.owner for step in steps)}
        if any(owner in owners and _number(name) == _number(row["step"]) for owner, name in self._gone.tasks):
            self._book.note("The components of steps that are left out are left out too.")
        else:
            self._book.refuse(row, "step", self._book.unknown("step", row["step"], (step.key for step in steps)))

    def _refuse_slips(self) -> None:
        """A material that only a receipt names is new, unless it is nearly one that the tasks need."""
        used = {_spelling(name): name for name in list(self._used)[:_MOST_COMPARED]}
        unlisted = [name for name in self.entries if name not in self._stocked.targets]
        for name in [name for name in unlisted if name not in self._used and name not in self._made][:_MOST_COMPARED]:
            if near := difflib.get_close_matches(_spelling(name), used, 1, 0.8):
                cause = self._book.unknown("material", name, [used[near[0]]])
                self._book.refuse(self.rows[name], "material", f"no row gives its stock, so it is an {cause}")
        bought = [name for name in unlisted if name in self._used and name not in self._made]
        if bought and self._stocked.targets:
            self._book.warn(f"the stocks have no row for {listed(bought)}, so only the receipts count there")


def _names_of(step: Step) -> set[str]:
    row = step.rows[0]
    names = (step.key, row.get("label"), None if row.get("step") is None else figure(row["step"]))
    return {_number(name) for name in names if name is not None}


def _number(text: str) -> str:
    """One spelling of 10, 0010 and 10.0."""
    return text.removesuffix(".0").lstrip("0")


def _spelling(name: str) -> str:
    return " ".join(folded(name).split())


def _sum(amount: float, more: float | Fraction) -> float:
    return plain(round(Fraction(str(amount)) + Fraction(str(more)), 6))
