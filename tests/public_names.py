"""The public names of the installed Taktik, with their parameters. Run it on a release to record that release."""

import importlib
import inspect
import json
import re
import subprocess
import sys

import pydantic

import taktik

PROBLEMS = ["allocation", "balancing", "buffers", "fleet", "mapping", "scheduling"]
MODULES = [
    "taktik",
    *(f"taktik.{name}" for name in ["commands", "exact", "fields", "lines", "memory", "tables", "testing", "views"]),
    *(f"taktik.{name}" for name in ["children", "dates", "documents", "replanning", "sheets", "ties", "wording"]),
    *(f"taktik_engines.{name}" for name in ["cpsat", "kernels", "mip", "randomness", "slices"]),
    *(f"taktik_{name}" for name in PROBLEMS),
]
COMMANDS = ["solve", "check", "compare", "convert", "generate", "list", "info", "schema", "bench", "report"]
COMMANDS += ["new-plugin", "warmup", "buffers analyse", "buffers tradeoff", "inspect", "template", "replan", "explain"]
COMMANDS += ["serve"]


def parameters(value):
    """One that can only be given by its name has a star."""
    every = inspect.signature(value).parameters.values() if inspect.isfunction(value) else ()
    return ["*" * (one.kind == one.KEYWORD_ONLY) + one.name for one in every if one.name != "self"]


def members(kind):
    """Those that Taktik defines, not those that come from a library's base class."""
    own = [base for base in kind.__mro__ if base.__module__.startswith("taktik")]
    names = {name for base in own for name in [*vars(base), *vars(base).get("__annotations__", ())]}
    found = {name: parameters(getattr(kind, name, None)) for name in sorted(names) if not name.startswith("_")}
    if not issubclass(kind, pydantic.BaseModel):
        found["__init__"] = getattr(kind, "_fields", ()) if issubclass(kind, tuple) else parameters(kind.__init__)
    return found


def help_in_a_process(*words):
    return subprocess.run([sys.executable, "-m", "taktik", *words, "--help"], capture_output=True, text=True).stdout


def public_names(help_of=help_in_a_process):
    """Each name with its parameters in order, or with its options or flags."""
    names = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            names[f"{module.__name__}.{name}"] = parameters(value)
            if inspect.isclass(value) and value.__module__.startswith("taktik"):
                names |= {f"{module.__name__}.{name}.{key}": list(own) for key, own in members(value).items()}
    names |= {f"registry.{key}": own for key, own in members(type(taktik.registry())).items() if key != "__init__"}
    for solver in taktik.registry().solvers():
        names[f"solver {solver.problem}.{solver.name}"] = sorted(solver.Options.model_fields)
    for problem in taktik.registry().problems():
        names[f"generator {problem.name}"] = sorted(problem.generator_options.model_fields)
    for command in COMMANDS:
        names[f"command {command}"] = sorted(set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", help_of(*command.split()))))
    return names | {f"format {layout.name}": [] for layout in taktik.registry().formats()}


if __name__ == "__main__":
    print("{\n" + ",\n".join(f"{json.dumps(name)}: {json.dumps(own)}" for name, own in public_names().items()) + "\n}")
