"""The tables by their kind, and what their roles say about the shop as a whole."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from taktik.sheets import Book, Field, Table
from taktik_scheduling.tables.roles import KINDS, NAMES, fields_with
from taktik_scheduling.tables.vocabulary import plain_header

LAYOUTS = ("wide", "flow", "job-shop")
Tables = defaultdict[str, list[Table]]
"""By their kind. Under other keys are sheets that are left out for a known reason."""


class Matrix(NamedTuple):
    """A table of times with a row for each task or job, and a column for each machine or step."""

    table: Table
    times: list[Field]
    layout: str
    machines: list[Field]
    """Where cells name the machines: the column that goes with each of `times`."""
    machine_table: Table | None
    is_turned: bool
    """Whether the rows are the machines."""


@dataclass
class Shape:
    book: Book
    tables: Tables

    @property
    def read(self) -> list[Table]:
        return [table for kind in KINDS for table in self.tables[kind]]

    @property
    def tasks(self) -> Table:
        return self.tables["tasks"][0]

    @property
    def timed(self) -> list[Table]:
        """Those that may hold the times. The first must."""
        return [*self.tables["alternatives"], self.tasks]

    @property
    def owner(self) -> str:
        """The role that groups the tasks."""
        return "product" if self.tasks["product"] and not self.tasks["job"] else "job"

    @property
    def has_task_names(self) -> bool:
        """Under a bare Step, numbers serve as names."""
        steps = self.tasks["step"]
        return bool(
            self.tasks["task"] or (steps and plain_header(steps.header) == "step" and not self.tables["orders"])
        )

    @property
    def task_links(self) -> list[Table]:
        """The tables of precedences that give the order of the rows of tasks."""
        return [table for table in self.tables["precedences"] if not self._links_orders(table)]

    @property
    def order_links(self) -> list[Table]:
        """Those that name the orders' copies of routings, and add to the routings' order."""
        return list(filter(self._links_orders, self.tables["precedences"]))

    def _links_orders(self, table: Table) -> bool:
        if self.owner != "product" or table["product"]:
            return False
        jobs = {
            name for own in self.tables["orders"] for field in fields_with(own, "job") for name in field.names.values()
        }
        names = [name for field in fields_with(table, "job", "task") for name in islice(field.names.values(), 50)]
        return any(name[: end.start()] in jobs for name in names for end in re.finditer(r"[._]|$", name))

    @property
    def has_links(self) -> bool:
        return bool(fields_with(self.tasks, "after", "before") or self.task_links)

    @property
    def has_machines(self) -> bool:
        return any(fields_with(table, "machine", "machines", "machine_time") for table in self.timed)

    @property
    def has_shifts(self) -> bool:
        return any(map(len, self.tables["shifts"]))

    @property
    def counts_cost(self) -> bool:
        """Whether the objective names it, as a setting or a flag."""
        return bool(re.search(r"(?i)\bcost\b", str(self.book.settings.get("objective"))))

    def columns(self, *roles: str) -> list[Field]:
        """Those with these roles, in all tables."""
        return [field for table in self.read for field in fields_with(table, *roles)]

    @property
    def is_project(self) -> bool:
        return self.has_links and not self.has_machines

    @property
    def matrices(self) -> dict[Table, Matrix]:
        return {
            table: self._matrix(table, times) for table in self.timed if (times := fields_with(table, "machine_time"))
        }

    def _matrix(self, table: Table, times: list[Field]) -> Matrix:
        other = None if table["step_machine"] else next(iter(self.tables["machine_matrix"]), None)
        machines = fields_with(table if other is None else other, "step_machine")
        by_header = {field.header: field for field in machines}
        if all(field.header in by_header for field in times):
            machines = [by_header[field.header] for field in times]
        is_turned = table["machine"] is table.fields[0] and not fields_with(table, *NAMES)
        return Matrix(table, times, self.book.hints.layout or "wide", machines, other, is_turned)

    @property
    def is_in_steps(self) -> bool:
        """Whether the rows of a matrix are jobs."""
        return any(matrix.layout != "wide" for matrix in self.matrices.values())

    def names(self, *roles: str) -> set[str]:
        """The texts of the columns with these roles, in all tables."""
        return {name for field in self.columns(*roles) for name in field.names.values()}

    @property
    def machine_names(self) -> set[str]:
        headers = {field.header for table in self.timed for field in fields_with(table, "machine_time")}
        return self.names("machine", "centre") | headers

    @property
    def changeover_names(self) -> set[str]:
        lists = [field for table in self.tables["setups"] for field in fields_with(table, "from", "to")]
        matrices = self.tables["setup_matrix"]
        across = [field.header for table in matrices for field in fields_with(table, "time", "cost")]
        return {name for field in lists for name in field.names.values()}.union(across)
