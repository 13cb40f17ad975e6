"""`--save` and `--rows`: what `solve` and `replan` write beside their results."""

import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from taktik._api.plugins import registry
from taktik._api.reading import Document, read
from taktik._api.writing import require_rows, rows_bytes, save_instance
from taktik._cli.console import complain
from taktik._cli.outputs import write_outputs
from taktik._errors import InputError, TaktikWarning
from taktik._files.saving import require_writable, save
from taktik._interfaces.model import Instance
from taktik._interfaces.result import Result
from taktik.wording import unknown

_STATE_SUFFIXES = (".json", ".xlsx")


class Files:
    """They are checked before solving starts."""

    def __init__(
        self,
        source: Document,
        inputs: Sequence[str],
        results: list[Path],
        state: str | None,
        rows: str | None,
        plans: Sequence[Path] = (),
    ) -> None:
        """`plans` are those that are read."""
        self._source, self._results = source, results
        self._state = None if state is None else _state_path(Path(state), source.instance, inputs, [*plans, *results])
        self._rows = None if rows is None else Path(rows)
        if self._rows is not None:
            require_rows(source, self._rows)
            _require_own_place(self._rows, "--rows", inputs, [*plans, *results, *filter(None, [self._state])])
            require_writable(self._rows, inputs)

    def write(self, result: Result, keeps_all: bool) -> bool:
        """With `keeps_all`, no file is replaced. Return whether all that could be written were."""
        kept = [path for path in (*self._results, self._state) if keeps_all and path and path.exists()]
        for path in kept:
            complain(f"{path} is left as it was, since this run has failed", "note")
        solved = self._source._replace(instance=result.instance)
        verdicts = [write_outputs([path for path in self._results if path not in kept], solved, result)]
        if (state := self._state) and state not in kept:
            verdicts.append(_is_written(lambda: save_instance(solved.instance, state)))
        if (rows := self._rows) and result.solution is not None and not keeps_all:
            verdicts.append(_is_written(lambda: save(rows, rows_bytes(solved, result, rows.suffix))))
        elif rows:
            complain(f"{rows} is not written, since this run has failed", "note")
        return all(verdicts)


def _is_written(write: Callable[[], None]) -> bool:
    try:
        write()
    except InputError as error:
        complain(str(error))
        return False
    return True


def _require_own_place(path: Path, flag: str, inputs: Sequence[str], others: Sequence[Path]) -> None:
    if path.resolve() in [other.resolve() for other in others]:
        raise InputError(f"this file is for a plan; choose another name for {flag}", str(path))
    if path.suffix.lower() != ".json" and path.resolve().parent in [Path(name).resolve() for name in inputs]:
        raise InputError("the next run would read it as a part of this folder; save it elsewhere", str(path))


def _state_path(path: Path, shop: Instance, inputs: Sequence[str], others: Sequence[Path]) -> Path:
    """A JSON state may replace the state that it came from, since it holds all of that."""
    if path.suffix.lower() not in _STATE_SUFFIXES:
        raise InputError(unknown("extension", path.suffix, _STATE_SUFFIXES), str(path))
    _require_own_place(path, "--save", inputs, others)
    is_input = path.exists() and any(Path(name).exists() and path.samefile(name) for name in inputs)
    if path.is_file() and not (_is_state(shop) if is_input else _may_be_replaced(path)):
        cause = "this is your own file, and a state holds assumptions"
        raise InputError(f"{cause}; choose another name for --save", str(path))
    require_writable(path, () if path.suffix.lower() == ".json" else inputs)
    return path


def _is_state(shop: Instance) -> bool:
    return registry().problem(shop.problem).is_revised(shop)


def _may_be_replaced(path: Path) -> bool:
    """A state may, and so may a file that cannot be anyone's shop."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", TaktikWarning)
            return _is_state(read(path))
    except InputError:  # a shop may need flags to be read
        content = path.read_bytes() if os.access(path, os.R_OK) else b""
        return not content or (path.suffix.lower() == ".json" and b'"problem"' not in content)
