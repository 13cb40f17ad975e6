"""The files that `taktik new-plugin` writes."""

import importlib.util
import inspect
import keyword
import re
from typing import Any

from taktik._api.plugins import registry
from taktik._errors import InputError
from taktik._interfaces.problem import Problem
from taktik.wording import quoted

_PROJECT = """\
[build-system]
requires = ["setuptools>=64"]
build-backend = "setuptools.build_meta"

[project]
name = "taktik-{name}"
version = "0.1.0"
description = "A Taktik solver for {problem}"
requires-python = ">=3.11"
dependencies = [{dependencies}]

[project.optional-dependencies]
test = ["taktik[test]"]

[project.entry-points.taktik]
"{problem}.{name}" = "{module}:{title}"

[tool.setuptools]
py-modules = ["{module}"]
"""

_TEST = """\
from taktik.testing import Conformance


class Test{title}(Conformance):
    solver = "{problem}.{name}"
"""

# For a problem that supplies no starter of its own.
_DELEGATING_STARTER = '''\
import taktik


class Starter(taktik.Solver):
    """Hand the instance to {delegate}; put your own algorithm in its place."""

    name = "starter"
    problem = "{problem}"
    method = "heuristic"
    auto = False

    def declines(self, instance):
        return taktik.registry().solver("{problem}.{delegate}")().declines(instance)

    def solve(self, instance, options, run):
        result = run.delegate(instance, "{delegate}")
        if result.solution is not None:
            run.offer(result.solution)
'''


def package_files(name: str, problem: Problem[Any, Any]) -> dict[str, str]:
    """The text of each file, by its name."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*", name):
        raise InputError(f"{quoted(name)} cannot name a package: begin with a letter, and use letters, digits and -")
    if name in [solver.name for solver in registry().solvers(problem.name)]:
        raise InputError(f"{problem.name} has a solver {quoted(name)} already; choose another name")
    words = re.split("[-_]", name)
    title = "".join(word[:1].upper() + word[1:] for word in words)
    module = "_".join(["taktik", *words]).lower()
    if importlib.util.find_spec(module):
        raise InputError(f"the module {module} is installed already; choose another name")
    source = _starter_source(problem)
    if keyword.iskeyword(title) or re.search(rf"\b{title}\b", source.replace("Starter", "")):
        title += "Solver"
    packages = sorted({"taktik", registry().package_of(type(problem))})
    names = {"name": name, "title": title, "module": module, "problem": problem.name}
    source = re.sub(r"\bStarter\b", title, source).replace('name = "starter"', f'name = "{name}"')
    return {
        "pyproject.toml": _PROJECT.format(dependencies=", ".join(f'"{package}"' for package in packages), **names),
        f"{module}.py": source,
        f"test_{module}.py": _TEST.format(**names),
    }


def _starter_source(problem: Problem[Any, Any]) -> str:
    if problem.starter:
        return inspect.getsource(importlib.import_module(problem.starter))
    others = [solver for solver in registry().solvers(problem.name) if solver.name != "auto"]
    if not others:
        raise InputError(f"the problem {problem.name} has neither a starter nor a solver to begin from")
    quickest = min(others, key=lambda solver: solver.method != "heuristic")
    return _DELEGATING_STARTER.format(problem=problem.name, delegate=quickest.name)
