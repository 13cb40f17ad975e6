"""Materials and transfers."""

from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.data.plant import PlantData, TransferRecord
from taktik_scheduling.solvers.general.cp_sat.shop.tasks import Tasks, limits_of


def add_materials(tasks: Tasks, plant: PlantData) -> None:
    events: dict[int, list[tuple[object, int]]] = {}
    for task, (first, stop) in enumerate(plant.tasks[["first_flow", "stop_flow"]].tolist()):
        for material, taken, given in plant.flows[first:stop].tolist():
            events.setdefault(material, []).extend([(tasks.starts[task], -taken), (tasks.ends[task], given)])
    for material, time, amount in plant.supplies.tolist():
        events.get(material, []).append((time, amount))
    for rows in ([(time, change) for time, change in rows if change] for rows in events.values()):
        if any(change < 0 for _, change in rows):
            times, changes = zip(*rows, strict=True)
            tasks.model.add_reservoir_constraint(times, changes, 0, sum(max(0, change) for change in changes))


def add_transfer(tasks: Tasks, plant: PlantData, transfer: TransferRecord) -> None:
    """Its two links are there already."""
    model, source, target, least = tasks.model, int(transfer.source), int(transfer.target), int(transfer.least)
    if source != NONE and (
        needed := [(one, int(plant.shares[transfer.source_shares + one.mode])) for one in tasks.options[source]]
    ):
        first = limits_of(tasks.starts[source])[0]
        done = model.new_int_var(first, max(first, tasks.last_ends[source]), "")
        for option, work in (pair for pair in needed if pair[1]):
            model.add(tasks.starts[target] >= done + least).only_enforce_if(option.chosen)
            tasks.add_lag(tasks.starts[source], done, work, NEVER, option.calendar, option.chosen)
    first = limits_of(tasks.starts[target])[0]
    arrival = model.new_int_var(first, max(first, tasks.last_ends[target]), "")
    model.add(arrival >= (int(transfer.source_end) if source == NONE else tasks.ends[source]) + least)
    for option in tasks.options[target]:
        if work := int(plant.shares[transfer.target_shares + option.mode]):
            tasks.add_lag(arrival, tasks.ends[target], work, NEVER, option.calendar, option.chosen)
