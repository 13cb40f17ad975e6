"""Gives something another name wherever the shop and its last plan speak of it."""

from typing import Any

from taktik.wording import quoted
from taktik_scheduling.desk.draft import Draft, refusal

# Paths to a name. A list on the way stands for each of its items, `*` for each value, and `#` for each key.
_STAFF = (
    "tasks.actual.staff tasks.planned.staff tasks.planned.setup_staff solution.tasks.staff solution.tasks.setup_staff"
)
_HOURS = "shifts.for breaks.for overtime.for"
_NEEDS = "tasks.needs.# tasks.setup_needs.# tasks.modes.needs.#"
_PATHS = {
    "job": "jobs.name tasks.job replanning.arrivals.#",
    "task": "tasks.name tasks.after tasks.links.task solution.tasks.task replanning.remaining.# replanning.moved.task",
    "machine": f"machines rates.# batching.for setups.for {_HOURS} tasks.durations.# tasks.setup.# tasks.modes.machine "
    "tasks.pinned.machine tasks.planned.machine tasks.actual.machine solution.tasks.machine",
    "resource": f"resources.name skills.members {_HOURS} {_NEEDS} " + _STAFF.replace("staff", "staff.*"),
    "material": "materials.name tasks.consumes.# tasks.produces.#",
}


def rename(draft: Draft, noun: str, old: str, new: str) -> None:
    def renamed(record: Any) -> Any:
        for path in _PATHS[noun].split():
            record = _renamed(record, path.split("."), old, new)
        return record

    state = draft.state
    draft.take(renamed(draft.shop))
    draft.affects_all = True
    held = _renamed(state.held, [], old, new) if noun == "job" else state.held
    scrap = _renamed(state.scrap, ["task"], old, new) if noun == "task" else state.scrap
    draft.state = state._replace(held=held, scrap=scrap)
    if state.result and state.solved:
        if _renamed(state.solved, _PATHS[noun].split()[0].split("."), new, old) != state.solved:
            raise refusal(f"the last plan still has a {noun} {quoted(new)}; replan first", "name")
        result = renamed(state.result) | {"instance_digest": None}
        draft.state = draft.state._replace(result=result, solved=renamed(state.solved))
        vars(draft).pop("entries", None)


def _renamed(value: Any, path: list[str], old: str, new: str) -> Any:
    if isinstance(value, list):
        return [_renamed(item, path, old, new) for item in value]
    if not path or not isinstance(value, dict):
        return new if value == old else value
    if path[0] == "#":
        return {new if name == old else name: inner for name, inner in value.items()}
    names = value if path[0] == "*" else value.keys() & path[:1]
    return value | {name: _renamed(value[name], path[1:], old, new) for name in names} if names else value
