"""The same steps for another quantity or another order."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count

from taktik.exact import exact, plain
from taktik_scheduling.describe.labels import PIECES
from taktik_scheduling.desk.draft import Draft
from taktik_scheduling.desk.state import Record, changed

_OF_ONE_RUN = dict.fromkeys(("actual", "planned", "pinned", "release", "deadline"))


def scaled(draft: Draft, task: Record, share: Fraction) -> Record:
    """For that share of its pieces. Setups, and times in an oven or on no machine, do not depend on the quantity."""
    if share == 1:
        return task
    machines = draft.rows("machines")
    ovens = {name for entry in draft.rows("batching") for name in entry.get("for") or machines}
    task = with_times(draft, task, lambda machine: share if machine is not None and machine not in ovens else 1)
    flows = {
        field: {name: _part(amount, share) for name, amount in task[field].items()}
        for field in ("consumes", "produces")
        if field in task
    }
    return task | flows | ({"size": _part(task["size"], share)} if "size" in task else {})


def with_times(draft: Draft, task: Record, share_on: Callable[[str | None], Fraction | int]) -> Record:
    def time(duration: float, machine: str | None) -> float:
        return duration if (share := share_on(machine)) == 1 else rounded_up(draft, exact(duration) * share)

    if (durations := task.get("durations")) is None:
        modes = [mode | {"duration": time(mode["duration"], mode.get("machine"))} for mode in task["modes"]]
        return task | {"modes": modes}
    if isinstance(durations, dict):
        return task | {"durations": {machine: time(own, machine) for machine, own in durations.items()}}
    times = {machine: time(durations, machine) for machine in draft.rows("machines") or [None]}
    return task | {"durations": times if len(set(times.values())) > 1 else next(iter(times.values()))}


def rounded_up(draft: Draft, time: Fraction) -> float:
    """To seconds or minutes, or to hundredths of hours or days. Finer times would slow the search down."""
    steps = 1 if draft.axis.time_unit in ("seconds", "minutes") else 100
    return plain(Fraction(math.ceil(time * steps), steps))


def copied(tasks: Sequence[Record], names: dict[str, str]) -> list[Record]:
    """Under these names, linked only among each other, and with nothing that has happened to the originals."""

    def copy(task: Record) -> Record:
        after = [names[name] for name in task.get("after", ()) if name in names]
        links = [link | {"task": names[link["task"]]} for link in task.get("links", ()) if link["task"] in names]
        return changed(task, name=names[task["name"]], after=after or None, links=links or None, **_OF_ONE_RUN)

    return list(map(copy, tasks))


def is_remake(task: Record) -> bool:
    """Whether it makes up for scrap."""
    return PIECES in task.get("info", ())


def free_name(draft: Draft, wanted: str) -> str:
    names = (f"{wanted} {number}" if number > 1 else wanted for number in count(1))
    return next(name for name in names if not draft.has("tasks", name) and name not in draft.entries)


def _part(amount: float, share: Fraction) -> float:
    return plain(round(exact(amount) * share, 6))
