"""Keeps any text intact in a cell, and keeps a spreadsheet program from running it as a formula."""

import json
import re
from collections.abc import Container, Sequence

_FORMULA = re.compile(r"'*[=+\-@]")
# A program that splits at another separator ignores the quotes, and begins a new cell after it.
_LATER_FORMULA = re.compile(r'([;|\t\n][\s"]*)([=+\-@])')
_FRAGILE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f\ufeff\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|^'\"|^<r>")
_NAME = re.compile(r'\s*("(?:[^"\\]|\\.)*")\s*(?:[,;\n]|$)|([^,;\n]*)(?:[,;\n]|$)')
NOTHING = ("-", "–", "—", "n/a", "N/A")


def escaped(text: str, in_csv: bool) -> str:
    """Text that trimming or a file would change becomes an apostrophe and a JSON string."""
    if (
        not text
        or text != text.strip()
        or text in NOTHING
        or _FRAGILE.search(text)
        or (in_csv and _LATER_FORMULA.search(text))
    ):
        quoted = json.dumps(text).replace("_x", "\\u005fx")
        return "'" + _LATER_FORMULA.sub(lambda found: f"{found[1]}\\u{ord(found[2]):04x}", quoted)
    return "'" + text if in_csv and _FORMULA.match(text) else text


def unescaped(cell: str, in_csv: bool) -> str:
    cell = cell.strip()
    if cell.startswith("'\""):
        return _unquoted(cell[1:], otherwise=cell)
    return cell[1:] if in_csv and cell.startswith("'") and _FORMULA.match(cell) else cell


def joined(names: Sequence[str]) -> str:
    def is_plain(name: str) -> bool:
        return name == escaped(name, in_csv=False) and not re.search(r'[,;"\n]', name) and name.lower() != "none"

    return ", ".join(name if is_plain(name) else json.dumps(name, ensure_ascii=False) for name in names)


def split_names(text: str, known: Container[str]) -> list[str]:
    """Split at commas and semicolons, except within quotes or within a name that is `known`."""
    if text in known and not re.search(r'[,;"\n]', text):
        return [text]
    if text in NOTHING or text.lower() == "none":
        return []
    matches = _NAME.findall(text)
    names = [
        _unquoted(quoted, quoted[1:-1]) if quoted else bare.strip()
        for quoted, bare in matches
        if quoted or bare.strip()
    ]
    for reading in (names, [text], [name.strip() for name in text.split(";")]):
        if all(name in known for name in reading):
            return reading
    return names


def _unquoted(quoted: str, otherwise: str) -> str:
    try:
        return str(json.loads(quoted))
    except ValueError:
        return otherwise
