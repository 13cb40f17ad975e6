"""Every built-in solver goes through the conformance kit by being in the registry, and so does each starter."""

import importlib

import taktik
from taktik.testing import Conformance

registry = taktik.registry()
for solver in registry.solvers():
    if registry.package_of(solver) == "taktik":
        name = f"Test_{solver.problem}_{solver.name}".replace("-", "_")
        globals()[name] = type(name, (Conformance,), {"solver": solver})

for problem in registry.problems():
    if problem.starter and registry.package_of(type(problem)) == "taktik":
        name = f"Test_{problem.name}_starter"
        globals()[name] = type(name, (Conformance,), {"solver": importlib.import_module(problem.starter).Starter})


def test_no_built_in_plugin_is_broken():
    assert [broken for broken in registry.broken() if broken.package == "taktik"] == []
