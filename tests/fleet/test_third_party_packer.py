"""A third party's balancing solver works alone, and as the packer of `bot-approx`."""

import subprocess
import sys

PLUGIN = '''
import sys

import taktik

class Dealer(taktik.Solver):
    """Deal the items to the machines in turn."""

    name = "dealer"
    problem = "balancing"
    method = "heuristic"

    class Options(taktik.Options):
        first: int = 0

    def solve(self, instance, options, run):
        turns = enumerate(instance.items, options.first)
        run.offer({"placements": [
            {"item": item.name, "machine": turn % instance.machines + 1, "count": item.count} for turn, item in turns
        ]})

@taktik.hookimpl
def taktik_solvers():
    return [Dealer]

taktik.registry().register(sys.modules[__name__])
items = [{"name": "a", "size": 2, "count": 3}, {"name": "b", "size": 1}]
jobs = [{"name": "a", "demand": 3, "capacity": {"2": 1}}, {"name": "b", "demand": 1, "capacity": {"1": 1}}]
print(taktik.solve({"problem": "balancing", "machines": 2, "items": items}, "dealer").objective)
fleet = {"problem": "fleet", "periods": 2, "jobs": jobs}
print(taktik.solve(fleet, "bot-approx", options={"packer": "dealer"}).objective)
'''


def test_dealer():
    """It keeps the three pieces of 2 together. A process of its own keeps it out of the other tests' registry."""
    done = subprocess.run([sys.executable, "-c", PLUGIN], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["6", "6"]
