"""What the board shows of a shop as it stands, over its last plan. Times are numbers in the shop's unit."""

from taktik_scheduling.desk.draft import Draft, Moment
from taktik_scheduling.desk.state import Record, State, held_orders
from taktik_scheduling.model import timescale_of
from taktik_scheduling.model.phrases import number


def standing_of(state: State) -> Record:
    draft = Draft(state)
    timescale, tasks = timescale_of(draft.axis), draft.rows("tasks")

    def time(moment: Moment, end_of_day: bool = False) -> float:
        return number(draft.count(moment, end_of_day=end_of_day))

    def stretches(table: str) -> list[Record]:
        return [{"row": row, "from": time(row["from"]), "to": time(row["to"], True)} for row in draft.rows(table)]

    return {
        "start": timescale and timescale.start.isoformat(),
        "time_unit": draft.axis.time_unit,
        "now": number(draft.now),
        "objective": _without_change_cost(state.shop.get("objective")),
        "is_planned": state.is_planned,
        "task_count": len(tasks),
        "machines": draft.rows("machines"),
        "resources": [resource["name"] for resource in draft.rows("resources") if not resource.get("consumed")],
        "breaks": stretches("breaks"),
        "overtime": stretches("overtime"),
        "pins": [task["name"] for task in tasks if task.get("pinned") and not task.get("actual")],
        "progress": {
            name: [task["name"] for task in tasks if (actual := task.get("actual")) and _progress(actual) == name]
            for name in ("begun", "done", "assumed begun", "assumed done")
        },
        "held": sorted(held_orders(state)),
        "scrap": state.scrap,
        "doubts": [doubt["message"] for doubt in state.doubts],
    }


def _progress(actual: Record) -> str:
    return "assumed " * bool(actual.get("assumed")) + ("begun" if actual.get("end") is None else "done")


def _without_change_cost(objective: object) -> object:
    """Replanning adds that to the first priority."""
    if not isinstance(objective, list) or not isinstance(first := objective[0], dict):
        return objective
    own = {name: weight for name, weight in first.items() if name != "changes"}
    return [next(iter(own)) if list(own.values()) == [1] else own, *objective[1:]]
