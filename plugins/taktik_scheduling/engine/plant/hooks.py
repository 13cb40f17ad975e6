"""What `engine.placing` and `engine.decoder` ask of a plant. Without one, each of these does nothing."""

from taktik_engines.kernels import inlined
from taktik_scheduling.data import NONE
from taktik_scheduling.engine.plant import fitting, loads, setups, transfers
from taktik_scheduling.engine.plant_state import PlantArrays
from taktik_scheduling.engine.state import PartialPlan, Pending, ShopArrays


@inlined
def is_plant(plant: PlantArrays | None) -> bool:
    return plant is not None


@inlined
def earliest_place(
    plant: PlantArrays | None, shop: ShopArrays, plan: PartialPlan, pending: Pending, mode: int, time: int, latest: int
) -> tuple[int, int, int, int, float]:
    """With the further charge on that place."""
    if plant is None:
        return 0, 0, 0, 0, 0.0
    start, end, position, setup = fitting.earliest_place(shop, plan, pending, mode, time, latest)
    return start, end, position, setup, plan.plant.notes[0].charge


@inlined
def choose(plant: PlantArrays | None, plan: PartialPlan, task: int) -> None:
    """Keep the staff and the load of the place just found."""
    if plant is not None:
        plan.plant.notes[0].chosen_joins = plan.plant.notes[0].joins
        for slot in range(plant.tasks[task].first_slot, plant.tasks[task].first_setup_slot):
            plan.plant.chosen[slot] = plan.plant.tried[slot]


@inlined
def book(plant: PlantArrays | None, shop: ShopArrays, plan: PartialPlan, task: int, position: int) -> None:
    if plant is not None:
        loads.book(shop, plan, task, position)


@inlined
def release(plant: PlantArrays | None, shop: ShopArrays, plan: PartialPlan, task: int) -> int:
    if plant is None:
        return NONE
    return loads.release(shop, plan, task)


@inlined
def head_of(plant: PlantArrays | None, plan: PartialPlan, task: int) -> int:
    """The task that stands for this one in its machine's sequence."""
    if plant is None:
        return task
    return plan.plant.turns[task].head


@inlined
def is_oven(plant: PlantArrays | None, machine: int) -> bool:
    if plant is None:
        return False
    return plant.machines[machine].capacity != NONE


@inlined
def breach(plant: PlantArrays | None, shop: ShopArrays, plan: PartialPlan, task: int) -> int:
    """By how much a placed task comes too early for its transfers, or its setup for the part."""
    if plant is None:
        return 0
    total, turn = 0, plan.plant.turns[plan.plant.turns[task].head]
    if plant.tasks[task].first_transfer < plant.tasks[task].stop_transfer:
        total += transfers.breach(shop, plan, task)
    if turn.is_set_up and plant.tasks[task].has_setup_work:
        total += max(0, setups.arrival(shop, plan, task) - turn.setup_start)
    return total
