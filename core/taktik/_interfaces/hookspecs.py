"""The hooks through which plugins add problems, solvers, formats and commands."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import pluggy

from taktik._interfaces.format import Format
from taktik._interfaces.problem import Problem
from taktik._interfaces.solver import Solver

if TYPE_CHECKING:
    from typer import Typer

hookspec = pluggy.HookspecMarker("taktik")
hookimpl = pluggy.HookimplMarker("taktik")


@hookspec
def taktik_problems() -> Iterable[type[Problem[Any, Any]]]:
    """Return subclasses of `taktik.Problem`."""
    return ()


@hookspec
def taktik_solvers() -> Iterable[type[Solver]]:
    """Return subclasses of `taktik.Solver`."""
    return ()


@hookspec
def taktik_formats() -> Iterable[type[Format]]:
    """Return subclasses of `taktik.Format`."""
    return ()


@hookspec
def taktik_commands() -> Iterable[Callable[..., object] | Typer]:
    """Return functions, each a command of its name, or named Typer apps, each a group of commands."""
    return ()
