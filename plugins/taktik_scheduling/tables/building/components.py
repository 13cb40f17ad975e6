"""An order takes its product's components, and gives its product where that is a component itself."""

from fractions import Fraction
from typing import Any

from taktik.sheets import TABLE, Book, Record, groups_of
from taktik.wording import figure, listed, quoted, unknown
from taktik_scheduling.tables.building.assemblies import first_tasks, last_tasks, refuse_cycle
from taktik_scheduling.tables.building.lots import part_of, rounded_down
from taktik_scheduling.tables.building.materials import Materials, is_whole
from taktik_scheduling.tables.building.orders import Orders, order_cell, steps_by_job
from taktik_scheduling.tables.building.rows import Gone
from taktik_scheduling.tables.building.steps import Step
from taktik_scheduling.tables.building.surprises import accept
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.slips import slips_among, spelling

Fields = dict[str, Any]
Lists = dict[str, list[Record]]
"""The rows of each product's components."""


class Components:
    def __init__(self, book: Book, shape: Shape, materials: Materials, gone: Gone) -> None:
        self._book, self._shape, self._materials, self._gone = book, shape, materials, gone
        self._placed: set[int] = set()
        """The rows whose step some order has."""

    def add(self, tasks: dict[Step, Fields], orders: Orders) -> None:
        book, lists, jobs = self._book, self._lists(), steps_by_job(list(tasks))
        products = {job: order_cell(book, orders.get(job), own, "product")[1] or job for job, own in jobs.items()}
        self._materials.made.update(products.values())
        self._about_strangers(lists, list(dict.fromkeys(products.values())))
        lists = self._with_supply({name: lists[name] for name in products.values() if name in lists})
        needed = {row["material"] for rows in lists.values() for row in rows} | self._materials.used.keys()
        for job, product in products.items():
            if product not in lists and product not in needed:
                continue
            steps, quantity = jobs[job], self._quantity(orders.get(job), jobs[job])
            for own in groups_of([step.lot for step in steps]).values():
                lot, pieces = {steps[at]: tasks[steps[at]] for at in own}, part_of(quantity, steps[own[0]].lot)
                self._take(lot, lists.get(product, []), pieces)
                if product in needed:
                    cell = steps[0].rows[0], "product"
                    self._materials.add(self._last(list(lot.values())), "produces", product, rounded_down(pieces), cell)
        for row in (row for rows in lists.values() for row in rows if id(row) not in self._placed):
            steps = [step for job, product in products.items() if product == row["product"] for step in jobs[job]]
            self._about_lost_step(row, steps)

    def _lists(self) -> Lists:
        book = self._book
        rows = [row for table in self._shape.tables["components"] for row in book.records(table)]
        rows = [row for row in rows if is_whole(book, row, "product", "material", "amount")]
        if refuse_cycle(book, {(row["product"], row["material"]): row for row in rows}, "material", "the components"):
            return {}
        for own in groups_of([(row["product"], row["material"], row.get("step")) for row in rows]).values():
            if len(own) > 1:
                row = rows[own[1]]
                message = f"{quoted(row['material'])} stands again for {quoted(row['product'])} in {book.place(row)}."
                book.doubt("components", f"{message} Such rows add up.", accept("components", "that is right"))
        groups = groups_of([row["product"] for row in rows])
        return {str(product): [rows[at] for at in own] for product, own in groups.items()}

    def _about_strangers(self, lists: Lists, ordered: list[str]) -> None:
        """A list of components holds more products than are ordered. But a slip would lose an order's materials."""
        book, spelt, known = self._book, {spelling(name): name for name in ordered}, set(ordered)
        others = [name for name in lists if name not in known]
        if others and len(others) == len(lists):
            message = f"No order is for {listed(others)}, so no component is taken."
            book.doubt("no-components", message, accept("no-components", "that is right"))
        elif others:
            book.note(f"No order needs the components of {listed(others)}.")
        routed = {name for table in self._shape.timed if (own := table["product"]) for name in own.names.values()}
        strangers = [name for name in others if name not in routed]
        if strangers and routed:
            book.warn(f"there are components but no routing for {listed(strangers)}")
        for name in (name for name in strangers if spelling(name) in spelt):
            book.refuse(lists[name][0], "product", unknown("product", name, [spelt[spelling(name)]]))
        for name, meant in slips_among(strangers, [name for name in ordered if name not in lists]).items():
            message = (
                f"{quoted(meant)} has no components, and those of {quoted(name)} in {book.place(lists[name][0])} "
                "belong to no order. Are they one product?"
            )
            book.doubt(f"components of {name}", message, accept(f"components of {name}", "they differ"))

    def _with_supply(self, lists: Lists) -> Lists:
        """Without any table of stocks or receipts, only what the shop makes can be followed."""
        if self._materials.entries or self._shape.tables["materials"]:
            return lists
        made = self._materials.made
        names = dict.fromkeys(row["material"] for rows in lists.values() for row in rows)
        if bought := [name for name in names if name not in made]:
            message = f"No table gives stocks or receipts, so there is taken to be enough of {listed(bought)}."
            self._book.doubt("no-stocks", message, accept("no-stocks", "that is right"))
        return {name: [row for row in rows if row["material"] in made] for name, rows in lists.items()}

    def _quantity(self, order: Record | None, steps: list[Step]) -> float:
        row, quantity = order_cell(self._book, order, steps, "quantity")
        if quantity is None and "quantity" in row:
            self._book.refuse(row, "quantity", "the cell is empty, but components are counted for each piece")
        elif quantity is None:
            self._book.warn("components are for each piece, but no column is a quantity, so each order makes one")
        return 1 if quantity is None else quantity

    def _take(self, lot: dict[Step, Fields], rows: list[Record], pieces: Fraction) -> None:
        named = {name: task for step, task in reversed(lot.items()) for name in _names_of(step)}
        for row in rows:
            step, base = _number(row.get("step") or ""), row.get("base_quantity")
            if base is not None and base <= 0:
                self._book.refuse(row, "base_quantity", "must be above 0")
            if task := named.get(step) if step else self._first(list(lot.values())):
                self._placed.add(id(row))
                each = Fraction(str(row["amount"])) / Fraction(str(abs(base or 1))) / row[TABLE]["amount"].per
                self._materials.add(task, "consumes", row["material"], rounded_down(pieces * each), (row, "material"))

    def _first(self, tasks: list[Fields]) -> Fields:
        first, *others = first_tasks(tasks) or tasks
        for task in others:
            self._tie(task, first, "SS")
        return first

    def _last(self, tasks: list[Fields]) -> Fields:
        *others, last = last_tasks(tasks) or tasks
        for task in others:
            self._tie(last, task, "FF")
        return last

    def _tie(self, later: Fields, earlier: Fields, kind: str) -> None:
        """One task takes or gives for all, so no other may start before it, or end after it."""
        later.setdefault("links", []).append({"task": earlier["name"], "kind": kind})
        self._book.note("Of steps side by side, the first takes the components and the last gives the product.")

    def _about_lost_step(self, row: Record, steps: list[Step]) -> None:
        owners = {row["product"], *(step.owner for step in steps)}
        if any(owner in owners and _number(name) == _number(row["step"]) for owner, name in self._gone.tasks):
            self._book.note("The components of steps that are left out are left out too.")
        else:
            self._book.refuse(row, "step", self._book.unknown("step", row["step"], (step.key for step in steps)))


def _names_of(step: Step) -> set[str]:
    row = step.rows[0]
    names = (step.key, row.get("label"), None if row.get("step") is None else figure(row["step"]))
    return {_number(name) for name in names if name is not None}


def _number(text: str) -> str:
    """One spelling of 10, 0010 and 10.0."""
    return text.removesuffix(".0").lstrip("0")
