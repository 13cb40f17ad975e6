"""What clients may send. No field takes a path: an instance or a start is always an object."""

from typing import Annotated, Any, Literal

from pydantic import Base64Bytes, BaseModel, ConfigDict, Field

from taktik_web.limits import LONGEST_TIME_LIMIT, MOST_FILES, MOST_WORKERS

TimeLimit = Annotated[float, Field(gt=0, le=LONGEST_TIME_LIMIT, strict=True, description="In seconds.")]
Moment = Annotated[int, Field(ge=-(10**15), le=10**15)] | Annotated[float, Field(ge=-1e15, le=1e15)] | str
Flag = Literal[
    "--column", "--set", "--layout", "--dates", "--time-unit", "--decimal", "--sheet", "--encoding", "--format",
    "--only", "--unit", "--where", "--repeats", "--empty-machine", "--skip-bad-rows", "--accept",
]  # fmt: skip


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Solve(Body):
    """The parameters of `taktik.solve`."""

    instance: dict[str, Any] = Field(description="In the JSON form that `taktik schema PROBLEM` describes.")
    solver: str = "auto"
    time_limit: TimeLimit = 10
    workers: int | None = Field(default=None, ge=1, le=MOST_WORKERS, strict=True, description="By default, all cores.")
    seed: int = Field(default=0, ge=0, lt=2**63, strict=True)
    options: dict[str, Any] | None = Field(default=None, description="Those of the solver.")
    start: dict[str, Any] | None = Field(default=None, description="A result or a solution to begin from.")


class Upload(Body):
    name: str = Field(min_length=1)
    content: Base64Bytes


class Opening(Body):
    files: list[Upload] = Field(default_factory=list, max_length=MOST_FILES)
    example: str | None = None


class Answer(Body):
    flags: list[tuple[Flag, str]] = Field(min_length=1)


class Pin(Body):
    task: str
    machine: str | None = None
    start: Moment | None = None


class Breakdown(Body):
    of: str
    start: Moment
    end: Moment


class Edit(Body):
    pin: Pin | None = None
    unpin: str | None = None
    breakdown: Breakdown | None = None
    remove_break: int | None = Field(default=None, ge=0)
    now: Moment | None = None


class Planning(Body):
    time_limit: TimeLimit = 10
    objective: list[str] | None = None
    relax: bool = False
    edit: Edit | None = None
    """With it, the last plan is replanned."""
