"""The installed problems, solvers, formats and commands, by name."""

import threading
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar, cast

from taktik._errors import InputError
from taktik._interfaces.format import Format
from taktik._interfaces.problem import Problem
from taktik._interfaces.solver import Solver, full_name
from taktik._registry.discovery import DISABLE_VARIABLE, GROUP, Plugin, is_disabled
from taktik.wording import listed, quoted, unknown

Provided = TypeVar("Provided")

_objects: dict[type, object] = {}
_HOOKS = ("taktik_problems", "taktik_solvers", "taktik_formats")


class Broken(NamedTuple):
    """A plugin that cannot be used, and why."""

    name: str
    package: str
    cause: str


class Registry:
    """Imports a plugin only when a question needs it, and survives those that fail."""

    def __init__(self, plugins: Iterable[Plugin], auto_for: Callable[["Registry", str], type[Solver]]) -> None:
        self._plugins = list(plugins)
        self._auto_for = auto_for
        self._packages: dict[object, str] = {}
        self._lock = threading.RLock()

    def register(self, plugin: object) -> None:
        """Add the class of a solver, problem or format, or a module or object with hook implementations."""
        if any(known.target is plugin for known in self._plugins):
            return
        module = getattr(plugin, "__module__", None) or getattr(plugin, "__name__", "unknown")
        added = Plugin("", module, lambda: plugin)
        for hook in _HOOKS:
            added.ask(hook)
        if added.fault:
            raise InputError(f"the plugin from {module} cannot be registered: {added.fault}")
        self._plugins.append(added)

    def unregister(self, plugin: object) -> None:
        """Take back a `register`."""
        self._plugins = [known for known in self._plugins if known.target is not plugin]

    def problems(self) -> list[Problem[Any, Any]]:
        """Every problem kind, each with its `.name`."""
        named = self._named("taktik_problems", self._roots())
        return [_shared(kinds[0]) for _, kinds in sorted(named.items()) if len(kinds) == 1]

    def problem(self, name: str) -> Problem[Any, Any]:
        for plugins in ([plugin for plugin in self._near(name) if "." not in plugin.name], self._roots()):
            named = self._named("taktik_problems", plugins)
            if name in named:
                problem: Problem[Any, Any] = _shared(self._only(name, named[name]))
                return problem
        raise self._missing("problem", name, named)

    def solvers(self, problem: str | None = None) -> list[type[Solver]]:
        """The solver classes of one problem or of all, `auto` included."""
        if problem is None:
            return [solver for kind in self.problems() for solver in self.solvers(kind.name)]
        self.problem(problem)
        return [same[0] for _, same in sorted(self._solvers_of(problem).items()) if len(same) == 1]

    def solver(self, name: str, problem: str | None = None) -> type[Solver]:
        """The solver named `problem.solver`, or just `solver` where that is clear."""
        prefix, dot, short = name.partition(".")
        if dot and problem not in (None, prefix):
            raise InputError(f"the solver {quoted(name)} is for {prefix}, but the instance is of {problem}")
        if not dot and problem is None:
            return self._solver_of_any_problem(name)
        problem, short = (prefix, short) if dot else (str(problem), name)
        self.problem(problem)
        named = self._solvers_of(problem)
        if f"{problem}.{short}" not in named:
            known = [same[0].name for same in named.values()]
            raise self._missing(f"{problem} solver", short, sorted(known), f"{problem}.{short}")
        return self._only(f"{problem}.{short}", named[f"{problem}.{short}"])

    def formats(self, problem: str | None = None) -> list[Format]:
        """The file formats of one problem, or of all."""
        plugins = self._roots() if problem is None else self._near(problem)
        return [kind for kind in self._formats(plugins) if problem in (None, kind.problem)]

    def package_of(self, provided: object) -> str:
        """The distribution that provides a solver or problem class."""
        return self._packages.get(provided, GROUP)

    def broken(self, problem: str | None = None) -> list[Broken]:
        """The plugins that failed to load, and those that share a name."""
        plugins = self._plugins if problem is None else self._near(problem)
        named = [item for hook in _HOOKS for item in self._named(hook, plugins).items()]
        found = [Broken(plugin.name, plugin.package, plugin.fault) for plugin in plugins if plugin.fault]
        for name, same in named:
            if len(same) > 1:
                found += [Broken(name, self.package_of(one), self._clash(name, same)) for one in same]
        return found

    def _own_formats(self) -> list[Format]:
        """The formats to try first, without importing any third party's problem."""
        return self._formats(plugin for plugin in self._roots() if plugin.package == GROUP or self._is_general(plugin))

    def _commands(self) -> list[Any]:
        return [command for plugin in self._roots() for command in plugin.ask("taktik_commands")]

    def _formats(self, plugins: Iterable[Plugin]) -> list[Format]:
        return [_shared(same[0]) for same in self._named("taktik_formats", plugins).values() if len(same) == 1]

    def _solvers_of(self, problem: str) -> dict[str, list[Any]]:
        named = self._named("taktik_solvers", self._near(problem))
        own = {name: same for name, same in named.items() if same[0].problem == problem}
        own.setdefault(f"{problem}.auto", []).insert(0, self._auto_for(self, problem))
        return own

    def _solver_of_any_problem(self, name: str) -> type[Solver]:
        every = self.solvers()
        same = [solver for solver in every if solver.name == name]
        if len(same) > 1 and name != "auto":
            raise InputError(f"several problems have a solver {quoted(name)}: say {listed(map(full_name, same))}")
        if not same:
            raise self._missing("solver", name, sorted({solver.name for solver in every}))
        return same[0]

    def _is_general(self, plugin: Plugin) -> bool:
        """Whether its name ties it to no problem, so that every problem must ask it."""
        names = {other.name for other in self._plugins}
        if "." in plugin.name:
            return plugin.prefix not in names
        return plugin.package != GROUP and not any(name.startswith(f"{plugin.name}.") for name in names)

    def _near(self, problem: str) -> list[Plugin]:
        return [plugin for plugin in self._plugins if plugin.prefix == problem or self._is_general(plugin)]

    def _roots(self) -> list[Plugin]:
        """All but the `problem.solver` entry points."""
        return [plugin for plugin in self._plugins if "." not in plugin.name or self._is_general(plugin)]

    def _named(self, hook: str, plugins: Iterable[Plugin]) -> dict[str, list[Any]]:
        named: dict[str, list[Any]] = {}
        with self._lock:
            for plugin in plugins:
                for item in plugin.ask(hook):
                    name = full_name(item) if hook == "taktik_solvers" else item.name
                    if not is_disabled(name, plugin.package) and item not in named.get(name, ()):
                        named.setdefault(name, []).append(item)
                        self._packages[item] = plugin.package
        return named

    def _only(self, name: str, same: list[type[Provided]]) -> type[Provided]:
        if len(same) > 1:
            raise InputError(self._clash(name, same))
        return same[0]

    def _clash(self, name: str, same: list[Any]) -> str:
        packages = [self.package_of(one) for one in same]
        return (
            f"the name {quoted(name)} is claimed by the packages {listed(packages)}, so neither is used; "
            f"uninstall one, or set {DISABLE_VARIABLE}={packages[-1]}:{name}"
        )

    def _missing(self, kind: str, name: str, known: Iterable[str], entry: str | None = None) -> InputError:
        for plugin in self._plugins:
            if plugin.fault and plugin.name in (name, entry):
                return InputError(f"the plugin {quoted(plugin.name)} from {plugin.package} is broken: {plugin.fault}")
        if is_disabled(entry or name, ""):
            return InputError(f"the {kind} {quoted(name)} is turned off by {DISABLE_VARIABLE}")
        return InputError(unknown(kind, name, known))


def _shared(kind: type[Provided]) -> Provided:
    """One object a class, so that it can serve as a key."""
    if kind not in _objects:
        _objects[kind] = kind()
    return cast(Provided, _objects[kind])
