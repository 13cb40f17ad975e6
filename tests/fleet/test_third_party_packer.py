"""A third party's balancing solver works alone, and as the packer of `bot-approx`."""

import taktik
from support import solver


def heap_up(instance, run):
    run.offer({"placements": [{"item": item.name, "machine": 1, "count": item.count} for item in instance.items]})


def test_packer_from_the_registry(register):
    """It puts everything on one machine, so three teams of 2 and one of 1 share a period."""
    register(solver("heap", heap_up, problem="balancing"))
    items = [{"name": "a", "size": 2, "count": 3}, {"name": "b", "size": 1}]
    jobs = [{"name": "a", "demand": 3, "capacity": {"2": 1}}, {"name": "b", "demand": 1, "capacity": {"1": 1}}]
    fleet = {"problem": "fleet", "periods": 2, "jobs": jobs}
    assert taktik.solve({"problem": "balancing", "machines": 2, "items": items}, "heap").objective == 7
    assert taktik.solve(fleet, "bot-approx", options={"packer": "heap"}).objective == 7
    assert taktik.solve(fleet, "bot-approx").objective == 4
