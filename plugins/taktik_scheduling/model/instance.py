"""Instances and solutions of the scheduling problem."""

from collections.abc import Iterator
from typing import Any

from pydantic import Field

import taktik
from taktik.fields import Count, Number
from taktik_scheduling.model.faults import faults_of
from taktik_scheduling.model.records import Shop


class Scheduling(Shop):
    """Tasks to place on machines, so that orders are on time and the last task ends early."""

    def faults(self) -> Iterator[taktik.Fault]:
        return faults_of(self)


class ScheduledTask(taktik.Model):
    task: str
    machine: str | None = None
    start: Number
    end: Number
    resume: Number | None = Field(
        default=None, exclude_if=lambda resume: resume is None, description="Of a begun task, when its rest begins."
    )
    mode: Count | None = Field(
        default=None, exclude_if=lambda mode: mode is None, description="Counted from 1, where the task has modes."
    )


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
