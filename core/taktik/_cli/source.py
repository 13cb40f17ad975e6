"""The argument FILE with the flags that say how to read it, for every command that reads an instance."""

import contextlib
import functools
import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import typer
from typer.models import ArgumentInfo, OptionInfo

from taktik._api.reading import Document, read_document, reading_of, warn_of_left_out
from taktik._cli import asking
from taktik._cli.arguments import pairs, typed
from taktik._cli.console import complain
from taktik._cli.wildcards import matching_files, only_file
from taktik._errors import InputError
from taktik._reading import Answer, QuestionError, Reading
from taktik._report.printable import printable
from taktik._tables.hints import REPEATABLE, Hints, hints_of

_TEXT_FIELDS = ("name", "description")
_NO_FLAGS = ("further_files", "defaults")
_FILE_HELP = "An instance, or - for standard input."
_FILES = Annotated[list[str], typer.Argument(metavar="FILE...", help=f"{_FILE_HELP} Several tables make one instance.")]


def _option(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel="How FILE is read")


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
    objective: Annotated[
        str | None, typer.Option("--objective", metavar="MEASURE,...", help="What to minimise, by priority.")
    ] = None
    columns: Annotated[list[str] | None, _option("--column", "ROLE=HEADER", "What a column holds, or ignore.")] = None
    layout: Annotated[str | None, _option("--layout", "NAME", "Of a matrix of times: wide, flow or job-shop.")] = None
    dates: Annotated[str | None, _option("--dates", "dmy|mdy|ymd", "The order of day, month and year.")] = None
    further_files: Sequence[str] = ()
    only: Annotated[bool, _option("--only", None, "Read just the columns that --column names.")] = False
    units: Annotated[list[str] | None, _option("--unit", "HEADER=UNIT", "The unit of a column.")] = None
    where: Annotated[list[str] | None, _option("--where", "HEADER=VALUE", "Keep only such rows; != drops them.")] = None
    repeats: Annotated[str | None, _option("--repeats", "once|each", "How rows that agree are counted.")] = None
    empty_machine: Annotated[str | None, _option("--empty-machine", "any|none", "What an empty cell means.")] = None
    skip_bad_rows: Annotated[bool, _option("--skip-bad-rows", None, "Leave out rows that cannot be read.")] = False
    accept: Annotated[list[str] | None, _option("--accept", "DOUBT", "Settle a doubt as it was read.")] = None
    strict: Annotated[bool, _option("--strict", None, "End with an error at any doubt.")] = False
    saved_reading: Annotated[str | None, _option("--reading", "FILE", "Read by a saved reading.")] = None
    save_reading: Annotated[str | None, _option("--save-reading", "FILE", "Save the reading as TOML.")] = None
    defaults: tuple[tuple[str, Any], ...] = ()

    @property
    def files(self) -> list[str]:
        return [self.file, *self.further_files]

    @property
    def hints(self) -> Hints:
        flags = {name: getattr(self, name) for name in Hints._fields if name not in ("reading", "timescale")}
        return hints_of(**flags, reading=self.saved_reading)

    def document(self, show_reading: bool = False) -> Document:
        """In a terminal, it asks what it must."""
        try:
            document = self._document()
        except QuestionError as error:
            if not asking.can_ask(self.files):
                raise
            document = self._answered(error)
        if not show_reading:
            warn_of_left_out(document)
        elif document.reading:
            first, *others = map(printable, document.reading.lines())
            print(first, *others, sep="\n  ", file=sys.stderr, flush=True)
            # In a terminal, they stand beside the result.
            for doubt in document.reading.doubts if not sys.stdout.isatty() or not sys.stderr.isatty() else ():
                complain(str(doubt), "doubt")
        return document

    def with_flags(self, flags: Iterable[tuple[str, str]]) -> "Source":
        """With those of an answer. A switch has the value ""."""
        source = self
        for flag, value in flags:
            name = flag.removeprefix("--").replace("-", "_")
            gathering = "fields" if name == "set" else REPEATABLE.get(name)
            change: dict[str, Any] = {name: value or True}
            source = replace(
                source, **({gathering: [*(getattr(source, gathering) or ()), value]} if gathering else change)
            )
        return source

    def _document(self) -> Document:
        return read_document(self.files, self.format, self._values(), self.hints)

    def _answered(self, error: QuestionError) -> Document:
        source, given = self, list[tuple[str, str]]()
        while True:
            try:
                flags = asking.answer_to(error.questions[0]) if error.questions[0].answers else ()
            except EOFError:
                raise error from None
            if set(flags) <= set(given):
                raise error
            source, given = source.with_flags(flags), [*given, *flags]
            try:
                document = source._document()
                break
            except QuestionError as next_error:
                error = next_error
        complain(f"as flags, your answers are: {Answer('', tuple(given)).paste}", "note")
        return document if self.save_reading else source._saved(document)

    def _saved(self, document: Document) -> Document:
        with contextlib.suppress(EOFError):
            while name := asking.name_for_reading():
                try:
                    return replace(self, save_reading=name)._document()
                except InputError as error:
                    complain(str(error))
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
    file, *all_flags = (one for name, one in inspect.signature(Source).parameters.items() if name not in _NO_FLAGS)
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
