"""`taktik new-plugin`."""

from pathlib import Path
from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._errors import InputError


def new_plugin(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The solver's name, and the folder to write.")],
    problem: Annotated[str, typer.Option("--problem", metavar="PROBLEM", help="The problem that it solves.")],
) -> None:
    """Write a small installable package: a working solver, its entry point and its test."""
    from taktik._cli.plugin_files import package_files

    folder = Path(name)
    files = package_files(folder.name, registry().problem(problem))
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists already; choose another name, or remove it")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file_name, text in files.items():
            (folder / file_name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(folder)) from None
    print(f"Wrote {', '.join(files)} in {folder}. Next:\n")
    print(f'  pip install -e "{folder.absolute()}[test]"\n  pytest {folder}\n  taktik info {problem}.{folder.name}')
