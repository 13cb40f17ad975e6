"""The argument FILE with the flags that say how to read it, for every command that reads an instance."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from taktik._api.reading import Document, read_document
from taktik._cli.arguments import pairs, typed
from taktik._cli.wildcards import only_file
from taktik._files.hints import Hints

_TEXT_FIELDS = ("name", "description")


def _option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


@dataclass(frozen=True)
class Source:
    """An instance file as the command line gave it."""

    file: Annotated[str, typer.Argument(metavar="FILE", help="An instance, or - for standard input.")]
    fields: Annotated[list[str] | None, _option("--set", "FIELD=VALUE", "Override a top-level field.")] = None
    format: Annotated[str | None, _option("--format", "NAME", "The layout of FILE, where in doubt.")] = None
    encoding: Annotated[str | None, _option("--encoding", "NAME", "That of FILE, where it is not Unicode.")] = None
    decimal: Annotated[str | None, _option("--decimal", "point|comma", "The decimal mark of a table.")] = None
    time_unit: Annotated[str | None, _option("--time-unit", "hours|minutes|seconds", "What 1:30 is counted in.")] = None
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The sheet that holds the instance.")] = None
    objective: Annotated[str | None, _option("--objective", "MEASURE,...", "What to minimise, by priority.")] = None

    @property
    def hints(self) -> Hints:
        return Hints(self.encoding, self.decimal, self.time_unit, self.sheet)

    def document(self) -> Document:
        given = pairs(self.fields, "--set")
        values = {name: text if name in _TEXT_FIELDS else typed(text) for name, text in given.items()}
        if self.objective is not None:
            stated = typed(self.objective)
            names = [name.strip() for name in self.objective.split(",")]
            values["objective"] = stated if isinstance(stated, list | dict) else names
        return read_document(self.file, self.format, values, self.hints)

    def read(self) -> Any:
        """The instance."""
        return self.document().instance


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Decorate a command whose first parameter is a `Source`, so that it takes FILE and the flags for it."""
    file, *flags = inspect.signature(Source).parameters.values()
    _, *own = inspect.signature(command, eval_str=True).parameters.values()

    @functools.wraps(command)
    def with_source(**values: Any) -> None:
        values[file.name] = only_file(values[file.name])
        command(Source(**{parameter.name: values.pop(parameter.name) for parameter in (file, *flags)}), **values)

    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (file, *own, *flags)]
    with_source.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_source.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    del with_source.__wrapped__
    return with_source
