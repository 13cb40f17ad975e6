"""The argument FILE with the flags that say how to read it, for every command that reads an instance."""

import functools
import inspect
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import typer
from typer.models import ArgumentInfo, OptionInfo

from taktik._api.reading import Document, read_document, reading_of, warn_of_left_out
from taktik._cli.arguments import pairs, typed
from taktik._cli.wildcards import matching_files, only_file
from taktik._reading import Reading
from taktik._report.printable import printable
from taktik._tables.hints import Hints, told_columns

_TEXT_FIELDS = ("name", "description")
_FILE_HELP = "An instance, or - for standard input."
_FILES = Annotated[list[str], typer.Argument(metavar="FILE...", help=f"{_FILE_HELP} Several tables make one instance.")]


def _option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


@dataclass(frozen=True)
class Source:
    """An instance file as the command line gave it."""

    file: Annotated[str, typer.Argument(metavar="FILE", help=_FILE_HELP)]
    fields: Annotated[list[str] | None, _option("--set", "FIELD=VALUE", "Override a top-level field.")] = None
    format: Annotated[str | None, _option("--format", "NAME", "The format of FILE, where in doubt.")] = None
    encoding: Annotated[str | None, _option("--encoding", "NAME", "That of FILE, where it is not Unicode.")] = None
    decimal: Annotated[str | None, _option("--decimal", "point|comma", "The decimal mark of a table.")] = None
    time_unit: Annotated[str | None, _option("--time-unit", "UNIT", "That of the plan, and of bare times.")] = None
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The sheet that holds the instance.")] = None
    objective: Annotated[str | None, _option("--objective", "MEASURE,...", "What to minimise, by priority.")] = None
    columns: Annotated[list[str] | None, _option("--column", "ROLE=HEADER", "What a column holds, or ignore.")] = None
    layout: Annotated[str | None, _option("--layout", "NAME", "Of a matrix of times: wide, flow or job-shop.")] = None
    dates: Annotated[str | None, _option("--dates", "dmy|mdy", "Whether the day or the month comes first.")] = None
    further_files: Sequence[str] = ()

    @property
    def files(self) -> list[str]:
        return [self.file, *self.further_files]

    @property
    def hints(self) -> Hints:
        columns = told_columns(self.columns)
        return Hints(self.encoding, self.decimal, self.time_unit, self.sheet, columns, self.layout, self.dates)

    def document(self, show_reading: bool = False) -> Document:
        document = read_document(self.files, self.format, self._values(), self.hints)
        if not show_reading:
            warn_of_left_out(document)
        elif document.reading:
            first, *others = map(printable, document.reading.lines())
            print(first, *others, sep="\n  ", file=sys.stderr, flush=True)
        return document

    def read(self) -> Any:
        """The instance."""
        return self.document().instance

    def reading(self) -> Reading:
        return reading_of(self.files, self.format, self._values(), self.hints)

    def _values(self) -> dict[str, Any]:
        given = pairs(self.fields, "--set")
        values = {name: text if name in _TEXT_FIELDS else typed(text) for name, text in given.items()}
        if self.objective is not None:
            stated = typed(self.objective)
            names = [name.strip() for name in self.objective.split(",")]
            values["objective"] = stated if isinstance(stated, list | dict) else names
        return values


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Decorate a command whose first parameter is a `Source`, so that it takes FILE and the flags for it."""
    file, *all_flags, _ = inspect.signature(Source).parameters.values()
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    taken = {name for parameter in own for name in _names(parameter)}
    flags = [flag for flag in all_flags if taken.isdisjoint(_names(flag))]  # a command's own come first
    takes_several = not any(map(_takes_spare_words, own))

    @functools.wraps(command)
    def with_source(**values: Any) -> None:
        given = values.pop(file.name)
        files = [path for one in given for path in matching_files(one)] if takes_several else [only_file(given)]
        stated = {flag.name: values.pop(flag.name) for flag in flags}
        command(Source(files[0], **stated, further_files=files[1:]), **values)

    first = file.replace(annotation=_FILES) if takes_several else file
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (first, *own, *flags)]
    with_source.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_source.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    del with_source.__wrapped__
    return with_source


def _declarations(parameter: inspect.Parameter) -> list[Any]:
    return [parameter.default, *getattr(parameter.annotation, "__metadata__", ())]


def _names(parameter: inspect.Parameter) -> set[str]:
    options = [one for one in _declarations(parameter) if isinstance(one, OptionInfo)]
    spelt = {name for one in options for name in (one.default, *(one.param_decls or ())) if isinstance(name, str)}
    return {parameter.name, f"--{parameter.name}", *(name for name in spelt if name.startswith("--"))}


def _takes_spare_words(parameter: inspect.Parameter) -> bool:
    """Whether it is an argument that is optional or a list, beside which further files could not be told apart."""
    is_required = parameter.default is parameter.empty
    is_declared = any(isinstance(one, ArgumentInfo) for one in _declarations(parameter))
    is_option = any(isinstance(one, OptionInfo) for one in _declarations(parameter))
    is_list = "list[" in str(parameter.annotation).lower()
    return (is_declared and not is_required) or (is_list and not is_option and (is_declared or is_required))
