"""A desk is one user's work on one set of files. It lives in the server, so a reload of the page loses nothing."""

import dataclasses
import secrets
from collections import OrderedDict
from http import HTTPStatus
from typing import Any

from taktik_web.limits import KEPT_DESKS, KEPT_STEPS
from taktik_web.pool import Pool
from taktik_web.refusal import Refusal
from taktik_web.requests import Planning
from taktik_web.runs import Run
from taktik_web.steps import Files, Step


class Desk:
    def __init__(self, files: Files, first: Step) -> None:
        self.id, self.files = secrets.token_hex(8), files
        self.run: Run | None = None
        self._steps = [first]
        self._planning = Planning()
        self._failure: str | None = None

    @property
    def step(self) -> Step:
        return self._steps[-1]

    def require_idle(self) -> None:
        if self.run:
            raise Refusal(HTTPStatus.CONFLICT, "a plan is being made; stop that first")

    def take(self, step: Step) -> None:
        self.require_idle()
        self._steps, self._failure = [*self._steps[-KEPT_STEPS:], step], None

    def undo(self) -> None:
        self.require_idle()
        self._steps, self._failure = self._steps[:-1] or self._steps, None

    def plan(self, pool: Pool, planning: Planning) -> None:
        self.require_idle()
        arguments = {"step": self.step._replace(page=None, outline=None), "planning": planning}
        self.run = Run(pool, "plan", arguments, planning.time_limit)
        self.run.on_end, self._planning, self._failure = self._end_of, planning, None

    def _end_of(self, run: Run) -> None:
        self.run = None
        if run.refusal:
            self._failure = run.refusal.message
        else:
            self.take(run.value)

    def view(self) -> dict[str, Any]:
        """All that the page shows, but for the plan's own page."""
        step, reading = self.step, self.step.reading
        return {
            "id": self.id,
            "files": list(self.files),
            "problem": reading.problem,
            "is_read": step.instance is not None,
            "reading": {
                "lines": reading.lines(),
                "warnings": reading.warnings,
                "faults": reading.faults,
                "doubts": list(map(dataclasses.asdict, reading.doubts)),
                "questions": list(map(dataclasses.asdict, reading.questions)),
                "flags": step.flags,
            },
            "time_limit": self._planning.time_limit,
            "objective": self._planning.objective,
            "is_running": self.run is not None,
            "failure": self._failure,
            "has_tables": bool(step.reading.sheets),
            "has_plan": step.result is not None,
            "outline": step.outline,
            "undo": step.title if len(self._steps) > 1 else None,
        }


class Desks:
    """The one that was used longest ago makes room."""

    def __init__(self) -> None:
        self._desks: OrderedDict[str, Desk] = OrderedDict()

    def add(self, desk: Desk) -> None:
        self._desks[desk.id] = desk
        if len(self._desks) > KEPT_DESKS and (run := self._desks.popitem(last=False)[1].run):
            run.stop()

    def __getitem__(self, id: str) -> Desk:
        if id not in self._desks:
            raise Refusal(HTTPStatus.NOT_FOUND, "the server no longer holds this work; open your files again")
        self._desks.move_to_end(id)
        return self._desks[id]
