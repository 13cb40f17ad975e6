"""What all edits share."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pydantic import ConfigDict

import taktik
from taktik.wording import figure, listed, quoted
from taktik_scheduling.desk.draft import Draft, refusal
from taktik_scheduling.desk.state import Record, changed
from taktik_scheduling.model.phrases import together


class Done(NamedTuple):
    title: str
    """For the history."""
    settled: Record | None = None
    """Fields that were left to the edit to choose. With them it does the same when it is made again."""


class Edit(taktik.Model):
    kind: str

    def apply(self, draft: Draft) -> Done:
        raise NotImplementedError


class RecordEdit(Edit):
    """Its further keys are fields of the record. One that is null is removed."""

    model_config = ConfigDict(extra="allow")

    @property
    def fields(self) -> Record:
        return dict(self.model_extra or {})


def valid(model: type[taktik.Model], record: Record, **fields: object) -> Record:
    """The record with these fields, in its JSON form."""
    return model.parse(changed(record, **fields)).model_dump(mode="json", exclude_unset=True)


def require_new(name: str, is_taken: Callable[[str], bool], noun: str, field: str) -> None:
    if not name.strip():
        raise refusal(f"the {noun} needs a name", field)
    if is_taken(name):
        raise refusal(f"the name {quoted(name)} is taken", field)


def require_able(task: str, machine: str | None, able: list[str]) -> None:
    if machine is not None and machine not in able:
        others = f"only on {listed(able)}" if able else "since it needs no machine"
        raise refusal(f"{quoted(task)} cannot run on {quoted(machine)}, {others}", "machine")


def differences(before: Record, after: Record) -> str:
    """Such as "due from 2027-01-05 to 2027-01-08"."""
    names = [name for name in before | after if before.get(name) != after.get(name) and name != "planned"]
    parts = [f"{name.replace('_', ' ')} from {_shown(before.get(name))} to {_shown(after.get(name))}" for name in names]
    return together(parts) if parts else "nothing"


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "(" + ", ".join(f"{name} {_shown(inner)}" for name, inner in value.items()) + ")"
    if isinstance(value, list):
        return together(list(map(_shown, value))) if value else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else value if isinstance(value, str) else figure(value)
