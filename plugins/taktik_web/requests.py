"""What clients may send. No field takes a path: an instance or a start is always an object."""

from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Base64Bytes, BaseModel, ConfigDict, Field

from taktik_scheduling.desk import KINDS
from taktik_web.limits import LONGEST_NAME, LONGEST_TIME_LIMIT, MOST_EDITS, MOST_FILES, MOST_WORKERS


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("must be a time zone such as Europe/Berlin") from None
    return name


TimeLimit = Annotated[float, Field(gt=0, le=LONGEST_TIME_LIMIT, strict=True, description="In seconds.")]
Number = Annotated[int, Field(ge=-(10**15), le=10**15, strict=True)]
Moment = Number | Annotated[float, Field(ge=-1e15, le=1e15, strict=True)] | str
Name = Annotated[str, Field(min_length=1, max_length=LONGEST_NAME)]
TimeZone = Annotated[str, AfterValidator(_known_zone), Field(description="It tells the page what time it is now.")]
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


class NewPlant(Body):
    name: Name
    instance: dict[str, Any] = Field(description="A shop, in the JSON form that `taktik schema scheduling` describes.")
    time_zone: TimeZone | None = None


class PlantSettings(Body):
    name: Name = ""
    time_zone: TimeZone | None = None


class AtRevision(Body):
    revision: Number = Field(description="The last one that the client has seen.")


class Edits(Body):
    revision: Number | None = Field(default=None, description="That on which they were made. The floor's need none.")
    edits: list[dict[str, Any]] = Field(
        min_length=1, max_length=MOST_EDITS, description=f"Each has a `kind`: {', '.join(KINDS)}."
    )


class Planning(Body):
    time_limit: TimeLimit = 10
    now: Moment | None = Field(default=None, description="By default, the shop's own.")
    afresh: bool = Field(default=False, description="Whether tasks may move at no cost.")
    assume: Literal["planned", "nothing"] = Field(default="planned", description="Of work that nobody has reported.")
    relax: bool = Field(default=False, description="Whether limits that leave no plan are lifted.")
    edits: list[dict[str, Any]] = Field(
        default_factory=list, max_length=MOST_EDITS, description="They are kept only if a plan is found with them."
    )
    revision: Number | None = Field(default=None, description="That on which the edits were made.")


class Promising(Planning):
    job: str


class Accepting(Body):
    run: str
    kind: str


class GridChanges(AtRevision):
    changes: list[dict[str, Any]] = Field(min_length=1, max_length=MOST_EDITS)


class FromTemplate(Body):
    template: str
    name: Name
    time_zone: TimeZone


class File(Body):
    name: str = Field(min_length=1)
    content: Base64Bytes


class Opening(Body):
    files: list[File] = Field(default_factory=list, max_length=MOST_FILES)
    example: str | None = None
    plant: str | None = None


class Answers(Body):
    """All of them, so that any can be corrected or taken back."""

    flags: list[list[tuple[Flag, str]]] = Field(default_factory=list, max_length=MOST_EDITS)
    keeps_reading: bool = True
    """Whether a fresh export is read as the plant's last one was."""
    now: Moment | None = None
    """When it was made, unless it says so itself."""


class Confirming(Body):
    name: Name | None = None
    time_zone: TimeZone | None = None
    revision: Number | None = None


class Solving(Body):
    time_limit: TimeLimit = 10
