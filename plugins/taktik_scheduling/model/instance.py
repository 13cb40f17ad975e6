"""Instances and solutions of the scheduling problem."""

from collections.abc import Iterator
from typing import Any

from pydantic import Field

import taktik
from taktik.fields import Count, Number
from taktik_scheduling.model.faults import faults_of
from taktik_scheduling.model.records import Shop
from taktik_scheduling.model.staff import StaffOrText


class Scheduling(Shop):
    """Tasks to place on machines, so that orders are on time and the last task ends early."""

    def faults(self) -> Iterator[taktik.Fault]:
        return faults_of(self)


def _optional(description: str) -> Any:
    return Field(default=None, exclude_if=lambda value: value is None, description=description)


ENTRY_MOMENTS = ("start", "end", "resume", "setup_start")
"""The fields of a `ScheduledTask` that are moments."""


class ScheduledTask(taktik.Model):
    task: str
    machine: str | None = None
    start: Number
    end: Number
    resume: Number | None = _optional("Of a begun task, when its rest begins.")
    mode: Count | None = _optional("Counted from 1, where the task has modes.")
    staff: StaffOrText | None = _optional("By skill, its members who do the task; each once for each of its units.")
    setup_start: Number | None = _optional("Of a setup that needs people or the part.")
    setup_staff: StaffOrText | None = _optional("Like `staff`, for the setup.")


class Schedule(taktik.Solution):
    tasks: list[ScheduledTask]


def sound_schedule(rows: list[dict[str, Any]]) -> Schedule:
    """Of rows that have every field, of the right kind. To validate them would take longer than to place them."""
    entries, fields, assign = [], set(ScheduledTask.model_fields), object.__setattr__
    for row in rows:
        entries.append(entry := object.__new__(ScheduledTask))
        assign(entry, "__dict__", row)
        assign(entry, "__pydantic_fields_set__", fields)
        assign(entry, "__pydantic_extra__", None)
        assign(entry, "__pydantic_private__", None)
    return Schedule(tasks=entries)
