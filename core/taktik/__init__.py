"""Taktik answers "which machine does what, and when?" with checked plans and proved bounds."""

import logging

from taktik.errors import (
    DeclinedError,
    Fault,
    InputError,
    Interrupted,
    InvalidSolutionError,
    SolverError,
    TaktikError,
    TaktikWarning,
)
from taktik.files.format import Format
from taktik.files.reading import read, read_result
from taktik.hookspecs import hookimpl
from taktik.model import Instance, Model, Options, Solution, per_instance
from taktik.problem import Problem
from taktik.registry import registry
from taktik.result import Result
from taktik.run import Run
from taktik.solver import Role, Solver
from taktik.solving.solve import check, solve

__version__ = "0.2.0"

__all__ = [
    "DeclinedError",
    "Fault",
    "Format",
    "InputError",
    "Instance",
    "Interrupted",
    "InvalidSolutionError",
    "Model",
    "Options",
    "Problem",
    "Result",
    "Role",
    "Run",
    "Solution",
    "Solver",
    "SolverError",
    "TaktikError",
    "TaktikWarning",
    "check",
    "hookimpl",
    "per_instance",
    "read",
    "read_result",
    "registry",
    "solve",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())
