"""Expands `*` and `?` in file arguments, since the shells of Windows leave that to the program."""

import glob
import os
from collections.abc import Sequence

from taktik._errors import InputError
from taktik.wording import listed

_EXCEL_LOCK = "~$"


def matching_files(pattern: str, ignored: Sequence[str] = ()) -> list[str]:
    """A name that exists, or has no wildcard, stands for itself. Brackets are no wildcards, as on Windows."""
    if not {"*", "?"} & set(pattern) or os.path.lexists(pattern):
        return [pattern]
    skipped = set(map(os.path.realpath, ignored))
    matches = [path for path in glob.glob(pattern.replace("[", "[[]")) if os.path.realpath(path) not in skipped]
    if not (files := sorted(path for path in matches if not os.path.basename(path).startswith(_EXCEL_LOCK))):
        raise InputError("no file matches this pattern", pattern)
    return files


def only_file(pattern: str) -> str:
    files = matching_files(pattern)
    if len(files) > 1:
        raise InputError(f"one file is needed here, but the pattern matches {listed(files)}", pattern)
    return files[0]
