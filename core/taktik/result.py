"""The outcome of a solve, which is also the stored result file."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal

from pydantic import ConfigDict, Field, PrivateAttr, ValidationInfo, computed_field, field_validator, model_validator

from taktik.fields import Number
from taktik.model import Instance, Model, Solution, digest_of

FORMAT = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Progress(Model):
    """The best objective and bound at a moment when one of them changed."""

    seconds: float
    objective: Number | None
    bound: Number | None
    solver: str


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
    reason: str | None = None
    warnings: list[str] = Field(default_factory=list)
    iterations: dict[str, int] = Field(default_factory=dict)
    history: list[Progress] = Field(default_factory=list, repr=False)

    _instance: Instance | None = PrivateAttr(default=None)
    _stored_digest: str | None = PrivateAttr(default=None)

    @computed_field(repr=False)  # type: ignore[prop-decorator]
    @property
    def instance_digest(self) -> str | None:
        """Tells which instance the status and the bound are about. It is computed when it is first needed."""
        return self._stored_digest if self._instance is None else digest_of(self._instance)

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
        from taktik.registry import registry

        if value is None or isinstance(value, Solution) or "problem" not in info.data:
            return value
        return registry().problem(info.data["problem"]).solution_model.parse(value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.__dict__ == other.__dict__

    __hash__ = None  # type: ignore[assignment]

    def _repr_svg_(self) -> str | None:
        """The picture of the solution, for Jupyter."""
        from taktik.report.picture import picture

        return picture(self._instance, self) if self._instance and self.solution else None
