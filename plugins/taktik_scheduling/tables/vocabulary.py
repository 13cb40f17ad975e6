"""The words of shops, from the languages' files in `words`."""

import functools
import re
from itertools import product
from pathlib import Path

from taktik.sheets import CellError, Field, Vocabulary, flag_of, folded, words_in

_FOLDER = Path(__file__).parent / "words"
# A unit in such a header is just its unit.
_TIMED = (
    *("duration", "lot_time", "unit_time", "setup", "cleaning", "move", "wait", "max_wait", "wait_after", "lag"),
    *("max_lag", "release", "due", "deadline", "start", "end", "from", "to"),
    *("actual_start", "actual_end", "pinned_start", "planned_start"),
)


def _folded_words(section: str) -> dict[str, list[str]]:
    return {term: list(map(folded, words)) for term, words in words_in(_FOLDER, section).items()}


def _written_out(pattern: str) -> str:
    choices = [part.split("|") for part in re.split(r"[{}]", pattern)]
    return ",".join(map("".join, product(*choices)))


def _phrases(section: str) -> dict[str, str]:
    return {meaning: ",".join(map(_written_out, patterns)) for meaning, patterns in words_in(_FOLDER, section).items()}


HEADER_WORDS, CELL_WORDS = map(_folded_words, ("header_words", "cells"))
_SHEET_WORDS = {section: _folded_words(section) for section in ("sheets", "plant_sheets")}
VOCABULARY = Vocabulary(
    _phrases("headers"),
    words_in(_FOLDER, "words"),
    neutral=" ".join(HEADER_WORDS["neutral"]),
    asides=" ".join(HEADER_WORDS["asides"]),
    timed=_TIMED,
)
_WEIGHTS = {"low": 1, "medium": 2, "high": 4, "urgent": 8}
_WEIGHT_NAMED = {word: weight for term, weight in _WEIGHTS.items() for word in CELL_WORDS[term]}


@functools.cache
def plant_vocabulary() -> Vocabulary:
    """It stands apart, since words such as Size, Hold or Stock are as often a remark or the name of a machine."""
    common, own = words_in(_FOLDER, "words"), words_in(_FOLDER, "plant_words")
    taken = {word for words in own.values() for word in words}
    synonyms = {
        term: [word for word in common.get(term, ()) if word not in taken] + own.get(term, []) for term in common | own
    }
    return Vocabulary(_phrases("plant_headers"), synonyms, " ".join(HEADER_WORDS["neutral"]))


def plant_meaning(field: Field) -> str | None:
    """What the user said, or else what the header would mean for the rules of a plant."""
    sense = plant_vocabulary().sense(field.header)
    return field.told or (sense.meaning if sense.is_exact else None)


def sheet_named(name: str, section: str = "sheets") -> str | None:
    """What the name of a sheet says that it holds."""
    words = re.sub(r"[\W_]+", " ", folded(name))
    return next((kind for kind, parts in _SHEET_WORDS[section].items() if any(part in words for part in parts)), None)


def state_named(status: str) -> str | None:
    """SAP lists several states in one cell, in capitals. The one that is furthest on counts."""
    texts = {
        " ".join(folded(text).replace("_", " ").replace("-", " ").split())
        for text in [status, *(status.split() if status.isupper() else ())]
    }
    return next(
        (state for state in ("cancelled", "done", "begun", "open") if not texts.isdisjoint(CELL_WORDS[state])), None
    )


def is_headed(header: str, words: str) -> bool:
    """Whether a word of the header begins with one of these `HEADER_WORDS`."""
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header))
    return any(re.search(rf"\b{word}" if word.isascii() else word, text) for word in HEADER_WORDS[words])


def tick_named(text: str) -> bool | None:
    """Of a cell in a matrix of people and skills; None if it says neither yes nor no."""
    try:
        return folded(text) in CELL_WORDS["ticks"] or flag_of(text.removesuffix(".0"))
    except CellError:
        return None


def hold_named(text: str) -> str | None:
    """Start or end, in any language and perhaps after "until"."""
    words = VOCABULARY.sense(text).words - {"to"}
    return next((word for word in ("start", "end") if words == {word}), None)


def weight_named(priority: str) -> int | None:
    return _WEIGHT_NAMED.get(" ".join(re.findall(r"[^\W\d_]+", folded(priority))))


def plain_header(header: str) -> str:
    return " ".join(re.sub(r"\(.*\)|[_\-?*:.]", " ", folded(header)).split())
