"""Finds plugins among the entry points, and imports each only when it is needed."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import metadata
from typing import Any

import pluggy

from taktik._errors import explain
from taktik._interfaces import hookspecs
from taktik._interfaces.format import Format
from taktik._interfaces.problem import Problem
from taktik._interfaces.solver import STAGE_OF_METHOD, Solver
from taktik.memory import collector_paused

GROUP = "taktik"
DISABLE_VARIABLE = "TAKTIK_DISABLE"

_REQUIRED: dict[str, tuple[type, tuple[str, ...]]] = {
    "taktik_problems": (Problem, ("name", "instance_model", "solution_model")),
    "taktik_solvers": (Solver, ("name", "problem", "method")),
    "taktik_formats": (Format, ("name", "problem")),
}


@dataclass(eq=False)
class Plugin:
    """An entry point or a registered object, with what it provides or why it is broken."""

    name: str
    package: str
    load: Callable[[], object]
    target: object = None
    manager: pluggy.PluginManager | None = None
    provides: dict[str, list[Any]] = field(default_factory=dict)
    fault: str | None = None

    @property
    def prefix(self) -> str:
        """The problem that an entry point named `problem` or `problem.solver` belongs to."""
        return self.name.partition(".")[0]

    def ask(self, hook: str) -> list[Any]:
        """What the plugin returns from a hook; nothing if it is or proves to be broken."""
        if hook not in self.provides and self.fault is None:
            try:
                if self.manager is None:
                    with collector_paused():
                        self.target = self.load()
                    self.manager = _manager_of(self.target)
                self.provides[hook] = _call(self.manager, hook, self.target)
            except (Exception, SystemExit) as error:
                self.fault = explain(error)
        return self.provides.get(hook, []) if self.fault is None else []


def _manager_of(target: object) -> pluggy.PluginManager:
    # A manager a plugin: pluggy ends a call at the first error, and cannot say who returned what.
    manager = pluggy.PluginManager(GROUP)
    manager.add_hookspecs(hookspecs)
    manager.register(target)
    manager.check_pending()
    if not manager.get_hookcallers(target) and not any(_is_for(hook, target) for hook in _REQUIRED):
        raise TypeError("it is no solver or problem, and implements no hook; name the class, as in `module:Class`")
    return manager


def _is_for(hook: str, target: object) -> bool:
    return hook in _REQUIRED and inspect.isclass(target) and issubclass(target, _REQUIRED[hook][0])


def _call(manager: pluggy.PluginManager, hook: str, target: object) -> list[Any]:
    """A class provides itself, unless it implements the hook for its own kind."""
    answers = getattr(manager.hook, hook)() or ([[target]] if _is_for(hook, target) else [])
    provided = [item for items in answers for item in items]
    if hook in _REQUIRED:
        for item in provided:
            _verify(item, hook)
    return provided


def _verify(item: Any, hook: str) -> None:
    base, attributes = _REQUIRED[hook]
    if not _is_for(hook, item):
        raise TypeError(f"{hook} must return subclasses of taktik.{base.__name__}, not {item!r}")
    for attribute in attributes:
        if not isinstance(getattr(item, attribute, None), str | type):
            raise TypeError(f"{item.__name__} sets no `{attribute}`")
    if issubclass(item, Solver):
        if item.method not in STAGE_OF_METHOD:
            raise TypeError(f"{item.__name__}.method is {item.method!r}, not one of {', '.join(STAGE_OF_METHOD)}")
        if not (inspect.isclass(item.Options) and issubclass(item.Options, Solver.Options)):
            raise TypeError(f"{item.__name__}.Options must derive from taktik.Options")


def installed_plugins() -> list[Plugin]:
    """The entry points that are not turned off, Taktik's own first. None is imported yet."""
    packages: dict[int, str] = {}
    plugins = []
    for entry in metadata.entry_points(group=GROUP):
        if id(entry.dist) not in packages:  # reading a name parses the whole of the package's metadata
            packages[id(entry.dist)] = entry.dist.name if entry.dist else "unknown"
        plugins.append(Plugin(entry.name, packages[id(entry.dist)], entry.load))
    wanted = [plugin for plugin in plugins if not is_disabled(plugin.name, plugin.package)]
    return sorted(wanted, key=lambda plugin: (plugin.package != GROUP, plugin.name, plugin.package))


def is_disabled(name: str, package: str) -> bool:
    """Whether the environment names this plugin or solver, in full, in short or by its package."""
    disabled = set(os.environ.get(DISABLE_VARIABLE, "").replace(",", " ").split())
    return bool(disabled & {name, name.rpartition(".")[2], package, f"{package}:{name}"})
