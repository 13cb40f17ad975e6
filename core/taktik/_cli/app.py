"""The `taktik` command: its commands, and the exit status of each kind of error."""

import contextlib
import errno
import gc
import importlib
import os
import sys
import warnings
from functools import partial
from typing import Annotated, NoReturn

import typer

import taktik
from taktik._cli.console import Exit, complain
from taktik._early import quit_on_interrupt, raise_on_interrupt
from taktik._errors import InvalidSolutionError, TaktikError, TaktikWarning, explain
from taktik._interfaces.result import SolverError
from taktik._solving.abandon import still_running

DEBUG_VARIABLE = "TAKTIK_DEBUG"
_WRITE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE)

# Each is the function of that name, in the module of that name.
_COMMANDS = {
    **{name: name for name in ("solve", "inspect", "check", "replan", "promise", "diff", "explain", "lists")},
    **{name: name for name in ("compare", "bench", "report", "convert", "template", "generate")},
    "list": "list_solvers",
    "info": "info",
    "schema": "schema",
    "new-plugin": "new_plugin",
    "warmup": "warmup",
}


def _show_version(asked: bool) -> None:
    if asked:
        print(f"taktik {taktik.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Which machine does what, and when? Checked plans, with proved bounds."""


def _build(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    # A built-in command imports neither the other commands nor every plugin.
    is_built_in = bool(arguments) and arguments[0] in _COMMANDS
    for name in arguments[:1] if is_built_in else _COMMANDS:
        app.command(name)(getattr(importlib.import_module(f"taktik._cli.{_COMMANDS[name]}"), _COMMANDS[name]))
    if not is_built_in:
        _add_plugin_commands(app)
    return app


def _add_plugin_commands(app: typer.Typer) -> None:
    taken = set(_COMMANDS)
    for command in taktik.registry()._commands():
        is_group = isinstance(command, typer.Typer)
        name = command.info.name if is_group else getattr(command, "__name__", "").replace("_", "-")
        if not isinstance(name, str) or not name or name in taken:
            complain(f"a plugin's command is left out: its name {name!r} is missing or taken", "warning")
        elif is_group:
            app.add_typer(command)
        else:
            app.command(name)(command)
        taken.add(name)


def _show_once(shown: set[str], message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    """A shop that is revised is validated again."""
    text = str(message) if issubclass(category, TaktikWarning) else f"{category.__name__}: {message}"
    if text not in shown:
        shown.add(text)
        complain(text, "warning")


def run(arguments: list[str]) -> int:
    """Run a command line and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", TaktikWarning)
            warnings.showwarning = partial(_show_once, set())
            app = _build(arguments)
            raise_on_interrupt()
            try:
                app(arguments, prog_name="taktik")
            finally:
                sys.stdout.flush()
    except SystemExit as ended:
        if isinstance(ended.__context__, BrokenPipeError):  # the libraries' 1 would mean that there is no solution
            return Exit.BAD_INPUT
        return int(ended.code or 0)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            raise
        if isinstance(error, OSError) and error.errno in _WRITE_ERRORS:
            return _output_failed(error)
        if not isinstance(error, TaktikError):
            complain(f"unexpected {explain(error)}; set {DEBUG_VARIABLE}=1 to see where")
            return Exit.SOLVER_FAILED
        complain(str(error))
        if isinstance(error, InvalidSolutionError):
            return Exit.NO_SOLUTION
        return Exit.SOLVER_FAILED if isinstance(error, SolverError) else Exit.BAD_INPUT
    return 0


def _output_failed(error: OSError) -> int:
    with contextlib.suppress(OSError):
        complain(f"the output cannot be written: {error.strerror}")
    with contextlib.suppress(OSError):  # Python would try to write the rest as it ends, and fail again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return Exit.BAD_INPUT


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    if os.environ.get(DEBUG_VARIABLE):
        import logging

        logging.basicConfig()
        logging.getLogger("taktik").setLevel(logging.DEBUG)
    gc.freeze()  # collections would go over all the modules again and again, most of all at the exit
    status = run(sys.argv[1:])
    quit_on_interrupt()
    gc.freeze()
    # A normal exit would wait for running threads or crash under them, and after Ctrl-C it may end by that signal.
    if still_running() or status == Exit.INTERRUPTED:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
