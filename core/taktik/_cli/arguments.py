"""Arguments that several commands share."""

import json
from typing import Annotated, Any

import typer

from taktik._errors import InputError
from taktik._interfaces.model import Options
from taktik.wording import quoted

Settings = Annotated[list[str] | None, typer.Option("--option", "-O", metavar="NAME=VALUE", help="Set an option.")]
Solver = Annotated[str, typer.Option(metavar="NAME", help="See `taktik list`.")]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="For all solving, model building included.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Threads to use.  [default: all usable cores]")]
Seed = Annotated[int, typer.Option(metavar="N", help="The random seed.")]
Outputs = Annotated[
    list[str] | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write .json, .csv, .xlsx, .html or .svg; may be repeated."),
]
ResultFile = Annotated[str, typer.Argument(metavar="RESULT", help="A result: JSON, or a table, edited or not.")]
OldPlan = Annotated[str, typer.Option(metavar="RESULT", help="The old plan, as JSON, CSV or XLSX.")]
Now = Annotated[str, typer.Option(metavar="MOMENT", help="Such as 2027-01-06T10:00, or a number.")]
Assume = Annotated[str, typer.Option(metavar="planned|nothing", help="What has become of work without a report.")]
Relax = Annotated[bool, typer.Option("--relax", help="Lift deadlines, maximum lags or pins that leave no plan.")]
Save = Annotated[str | None, typer.Option(metavar="STATE", help="Write the instance that was solved.")]
Rows = Annotated[
    str | None, typer.Option(metavar="FILE", help="Write the tables' own rows with the plan added, as .csv or .xlsx.")
]
Bounds = Annotated[str | None, typer.Option(metavar="CSV", help="Best known values, in the columns file and best.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]


def pairs(assignments: list[str] | None, flag: str) -> dict[str, str]:
    found = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{flag} takes NAME=VALUE, not {quoted(assignment)}")
        found[name.strip()] = value
    return found


def typed(text: str) -> Any:
    """A number, flag or list where the text is one in JSON; else the text."""
    try:
        return json.loads(text.lower() if text.lower() in ("true", "false") else text)
    except (ValueError, RecursionError):
        return text


def options_for(model: type[Options], assignments: dict[str, str]) -> dict[str, Any]:
    """Each value in the first reading that its option takes: as JSON, as text, or as a list at commas."""

    def reading(name: str, text: str) -> Any:
        for value in (typed(text), text, [typed(item) for item in text.split(",")]):
            try:
                model.parse({name: value})
            except InputError as error:
                if any(fault.path[:1] == (name,) for fault in error.faults):
                    continue
            return value
        return typed(text)

    names = {name: name.replace("-", "_") for name in assignments}
    return {names[name]: reading(names[name], text) for name, text in assignments.items()}
