"""The outcome of a solve, which is also the stored result file."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import ConfigDict, Field, PrivateAttr, ValidationInfo, field_validator

from taktik.fields import Number
from taktik.model import Instance, Model, Solution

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
