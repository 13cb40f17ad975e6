"""The outcome of a solve, which is also the stored result file."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, Literal

from pydantic import ConfigDict, Field, PrivateAttr, ValidationInfo, computed_field, field_validator, model_validator

from taktik._errors import TaktikError
from taktik._interfaces.model import Instance, Model, Solution, digest_of
from taktik._reading import Doubt
from taktik.fields import Number

FORMAT = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Progress(Model):
    """The best objective and bound at a moment when one of them changed."""

    seconds: float
    objective: Number | None
    bound: Number | None
    solver: str


class Priority(Model):
    """One of several priorities. It is proved if no solution that ties in the earlier ones is better in it."""

    name: str
    objective: Number
    proved: bool


class StatedDoubt(Model):
    """A doubt about how the tables were read. Each of `answers` is a line of flags that settles it."""

    model_config = ConfigDict(extra="ignore")

    message: str
    answers: list[str]
    meanings: list[str] = Field(default_factory=list)
    """Of each answer."""

    @classmethod
    def of(cls, doubt: Doubt) -> StatedDoubt:
        answers, meanings = [answer.paste for answer in doubt.answers], [answer.meaning for answer in doubt.answers]
        return cls(message=doubt.message, answers=answers, meanings=meanings)


class Result(Model):
    """A checked solution, with a proved bound on how far from optimal it may be."""

    model_config = ConfigDict(extra="ignore")

    format: int = FORMAT
    problem: str
    solver: str
    found_by: str | None = None
    status: Status
    objective: Number | None = None
    bound: Number | None = None
    gap: float | None = None
    seconds: float = 0.0
    seed: int = 0
    solution: Any = None
    """The `solution_model` of the problem, or None."""
    measures: dict[str, Number] = Field(default_factory=dict)
    priorities: list[Priority] = Field(default_factory=list)
    """Empty where there is only one. `status`, `objective`, `bound` and `gap` speak of the first."""
    reason: str | None = None
    """Why there is no solution; or, if none was found, what the nearest attempt missed."""
    timescale: dict[str, str] | None = Field(default=None, exclude_if=lambda value: value is None)
    """The `start` and the `unit` of the solution's times, where they stand for dates."""
    replanning: dict[str, Any] | None = Field(default=None, exclude_if=lambda value: value is None, repr=False)
    """What `replan` has changed."""
    relaxed: list[dict[str, Any]] | None = Field(default=None, exclude_if=lambda value: value is None)
    """With `relax`, the rules that were lifted. The result is about the instance without them."""
    warnings: list[str] = Field(default_factory=list)
    doubts: list[StatedDoubt] = Field(default_factory=list)
    """With any, `status`, `bound` and `gap` hold for one reading of the tables only."""
    iterations: dict[str, int] = Field(default_factory=dict)
    history: list[Progress] = Field(default_factory=list, repr=False)

    # Both take a look-up by the problem's name, so `taktik._api.plugins` supplies them.
    _solution_model_of: ClassVar[Callable[[str], type[Solution]]]
    _picture_of: ClassVar[Callable[[Instance, Result], str | None]]

    _instance: Instance | None = PrivateAttr(default=None)
    _stored_digest: str | None = PrivateAttr(default=None)

    @computed_field(repr=False)  # type: ignore[prop-decorator]
    @property
    def instance_digest(self) -> str | None:
        """Tells which instance the status and the bound are about. It is computed when it is first needed."""
        return self._stored_digest if self._instance is None else digest_of(self._instance)

    @property
    def instance(self) -> Any:
        """The instance that was solved; None for a result that was read from a file."""
        return self._instance

    @model_validator(mode="wrap")
    @classmethod
    def _keep_digest(cls, fields: Any, validate: Callable[[Any], Result]) -> Result:
        result = validate(fields)
        if isinstance(fields, dict) and isinstance(digest := fields.get("instance_digest"), str):
            result._stored_digest = digest
        return result

    @field_validator("solution", mode="before")
    @classmethod
    def _typed_solution(cls, value: object, info: ValidationInfo) -> object:
        if value is None or isinstance(value, Solution) or "problem" not in info.data:
            return value
        return Result._solution_model_of(info.data["problem"]).parse(value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.__dict__ == other.__dict__

    __hash__ = None  # type: ignore[assignment]

    def _repr_svg_(self) -> str | None:
        """The picture of the solution, for Jupyter."""
        return Result._picture_of(self._instance, self) if self._instance and self.solution else None


class SolverError(TaktikError):
    """A solver broke a rule. `result` holds the best valid solution found until then."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best solution found until then.

    It is no `TaktikError`, so that `except Exception` around a solve cannot swallow Ctrl-C.
    """

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
