"""What a path holds, before anything is known of its layout."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from taktik._errors import InputError
from taktik._files.text import decode, load
from taktik._reading import QuestionError
from taktik._tables.hints import Hints

Content = Path | bytes | str
"""A folder, a workbook's bytes, or text."""

_COMMENTS = re.compile(r"(?:\s*(?:(?://|#|--|;)[^\n]*+|/\*.*?\*/))*+", re.DOTALL)
_JSON_START = re.compile(r'\s*(\{|\[\s*[\[\]{"0-9]|\[\s*$)')
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def content_of(path: str, hints: Hints) -> Content:
    if path != "-" and os.path.isdir(path):
        return Path(path)
    data = load(path)
    return data if data.startswith(_WORKBOOK_STARTS) else decode(data, hints.encoding)


def is_json(text: str) -> bool:
    """Also behind comments, so that those get JSON's own error."""
    comments = _COMMENTS.match(text)
    return bool(_JSON_START.match(text, comments.end() if comments else 0))


@contextmanager
def blaming(path: str) -> Iterator[None]:
    """Put the file's name before any input error."""
    try:
        yield
    except InputError as error:
        source = error.source or ("standard input" if path == "-" else path)
        if isinstance(error, QuestionError):
            raise QuestionError(error.questions, source) from None
        raise InputError(error.faults, source) from None
