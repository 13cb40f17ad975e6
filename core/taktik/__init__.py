"""Taktik answers "which machine does what, and when?" with checked plans and proved bounds."""

from taktik import _early  # noqa: F401

# isort: split
import logging

from taktik._api.comparing import diff
from taktik._api.plugins import registry
from taktik._api.reading import inspect, read, read_result
from taktik._api.replanning import promise, replan
from taktik._api.solving import check, solve
from taktik._errors import DeclinedError, Fault, InputError, InvalidSolutionError, TaktikError, TaktikWarning
from taktik._interfaces.format import Format
from taktik._interfaces.hookspecs import hookimpl
from taktik._interfaces.model import Instance, Model, Options, Solution, per_instance
from taktik._interfaces.problem import Evaluation, Problem
from taktik._interfaces.result import Interrupted, Result, SolverError, StatedDoubt
from taktik._interfaces.run import Run
from taktik._interfaces.solver import Role, Solver
from taktik._reading import Answer, Doubt, Question, QuestionError, Reading

__version__ = "0.2.0"

__all__ = [
    "Answer",
    "DeclinedError",
    "Doubt",
    "Evaluation",
    "Fault",
    "Format",
    "InputError",
    "Instance",
    "Interrupted",
    "InvalidSolutionError",
    "Model",
    "Options",
    "Problem",
    "Question",
    "QuestionError",
    "Reading",
    "Result",
    "Role",
    "Run",
    "Solution",
    "Solver",
    "SolverError",
    "StatedDoubt",
    "TaktikError",
    "TaktikWarning",
    "check",
    "diff",
    "hookimpl",
    "inspect",
    "per_instance",
    "promise",
    "read",
    "read_result",
    "registry",
    "replan",
    "solve",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())
