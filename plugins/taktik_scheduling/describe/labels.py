"""The columns that a plan's tables carry for people: products, quantities, and the `info` of jobs and tasks."""

import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import partial

from taktik.exact import plain
from taktik.views import Cell
from taktik_scheduling.model import Job, Shop, Task

PIECES = "pieces made again"
"""In the `info` of a task that makes up for scrap. It stands in place of its job's quantity."""
_MOST_COLUMNS = 200


def pieces_in(info: Mapping[str, str]) -> float | None:
    text = info.get(PIECES, "")
    return plain(Fraction(text)) if re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,6})?", text) else None


class Labels:
    def __init__(self, shop: Shop, chosen: Collection[str] | None = None) -> None:
        """`chosen` are the headers of the `info` to show; by default, all."""
        self._jobs: dict[str | None, Job] = {job.name: job for job in shop.jobs}
        self._fields = [
            name for name in ("product", "quantity") if any(getattr(job, name) is not None for job in shop.jobs)
        ]
        self._job_headers = list(dict.fromkeys(header for job in shop.jobs for header in job.info))
        self._task_headers = list(
            dict.fromkeys(header for task in shop.tasks for header in task.info if header != PIECES)
        )
        self.headers = list(dict.fromkeys([*self._job_headers, *self._task_headers]))
        if chosen is not None:
            self._job_headers = [header for header in self._job_headers if header in chosen]
            self._task_headers = [header for header in self._task_headers if header in chosen]

    def of_jobs(self, taken: Collection[str]) -> dict[str, Callable[[str | None], Cell]]:
        """By their headers, each a function of the job's name. `taken` are the table's own headers."""
        columns: dict[str, Callable[[str | None], Cell]] = {name: partial(self._field, name) for name in self._fields}
        for header in self._job_headers[:_MOST_COLUMNS]:
            columns[_apart(header, [*taken, *columns])] = partial(self._job_info, header)
        return columns

    def of_tasks(self, taken: Collection[str]) -> dict[str, Callable[[Task], Cell]]:
        """With those of the task's job."""
        columns: dict[str, Callable[[Task], Cell]] = {
            header: partial(_of_job, cell) for header, cell in self.of_jobs(taken).items()
        }
        if "quantity" in self._fields:
            columns["quantity"] = self._quantity
        for header in self._task_headers[:_MOST_COLUMNS]:
            columns[_apart(header, [*taken, *columns])] = partial(_task_info, header)
        return columns

    def _field(self, name: str, job: str | None) -> Cell:
        value: Cell = getattr(self._jobs.get(job), name, None)
        return value

    def _quantity(self, task: Task) -> Cell:
        return pieces_in(task.info) or self._field("quantity", task.job)

    def _job_info(self, header: str, job: str | None) -> Cell:
        return self._jobs[job].info.get(header) if job in self._jobs else None


def _of_job(cell: Callable[[str | None], Cell], task: Task) -> Cell:
    return cell(task.job)


def _task_info(header: str, task: Task) -> Cell:
    return task.info.get(header)


def _apart(header: str, taken: Collection[str]) -> str:
    """A plan is read back by its headers, so an export's old `Start` must not pass for the plan's."""

    def stem(text: str) -> str:
        return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", text).casefold())).removesuffix("s")

    is_alike = not header.strip() or stem(header) in map(stem, taken)
    header = f"info: {header}" if is_alike else header
    while header in taken:
        header = f"info: {header}"
    return header
