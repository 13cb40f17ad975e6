"""The edits of a plant, by their `kind`. Several are made together or not at all."""

from collections.abc import Sequence
from typing import NamedTuple

from taktik import Fault, InputError
from taktik.wording import unknown
from taktik_scheduling.desk.draft import Draft, refusal
from taktik_scheduling.desk.edits import means, mishaps, orders, reports, rows
from taktik_scheduling.desk.edits.fields import Edit
from taktik_scheduling.desk.state import Record, State

_ROWS = rows.ShiftEdit, rows.BreakEdit, rows.OvertimeEdit, rows.ReceiptEdit
KINDS: dict[str, type[Edit]] = {
    "add_job": orders.AddJob,
    "set_job": orders.SetJob,
    "remove_job": orders.RemoveJob,
    "hold": orders.Hold,
    "add_task": orders.AddTask,
    "set_task": orders.SetTask,
    "remove_task": orders.RemoveTask,
    "pin": orders.Pin,
    "unpin": orders.Unpin,
    "add_machine": means.AddMachine,
    "set_machine": means.SetMachine,
    "remove_machine": means.RemoveMachine,
    "add_resource": means.AddResource,
    "set_resource": means.SetResource,
    "remove_resource": means.RemoveResource,
    "add_material": means.AddMaterial,
    "set_material": means.SetMaterial,
    "remove_material": means.RemoveMaterial,
    "set_changeover": means.SetChangeover,
    "set_objective": means.SetObjective,
    "accept_reading": means.AcceptReading,
    **{f"{action}_{edit.noun}": edit for edit in _ROWS for action in ("add", "set", "remove")},
    "report": reports.Report,
    "machine_down": reports.MachineDown,
    "scrap": mishaps.Scrap,
    "settle_scrap": mishaps.SettleScrap,
    "interrupt": mishaps.Interrupt,
}
_OF_THE_FLOOR = ("report", "scrap", "machine_down")


class Edited(NamedTuple):
    state: State
    titles: list[str]
    edits: list[Record]
    """With all that was left to them to choose, so that they can be made again on another revision."""


def is_from_the_floor(edit: Record) -> bool:
    """Such an edit states a fact. It needs no revision, and no undo takes it back."""
    return edit.get("kind") in _OF_THE_FLOOR


def edited(state: State, edits: Sequence[Record], clock: str | None = None) -> Edited:
    """The path of each fault leads to the edit and its field, as in `("edits", 0, "due")`."""
    if not edits:
        return Edited(state, [], [])
    draft, titles, settled = Draft(state, clock), [], []
    try:
        for draft.turn, edit in enumerate(edits):
            try:
                done = _parsed(edit).apply(draft)
            except InputError as error:
                faults = (Fault(fault.cause, ("edits", draft.turn, *fault.path)) for fault in error.faults)
                raise InputError(faults) from None
            titles.append(done.title)
            settled.append(edit | (done.settled or {}))
        return Edited(draft.verified(), titles, settled)
    except InputError as error:
        raise InputError(fault._replace(place=_place(fault, len(edits))) for fault in error.faults) from None


def _parsed(edit: Record) -> Edit:
    if not isinstance(kind := edit.get("kind"), str) or kind not in KINDS:
        raise refusal(unknown("kind", kind, KINDS), "kind")
    return KINDS[kind].parse(edit)


def _place(fault: Fault, count: int) -> str:
    _, turn, *fields = fault.path
    return ", ".join([*[f"edit {int(turn) + 1}"] * (count > 1), *map(str, fields[:1])])
