"""Tells a slip of the keys from a new name."""

import difflib
from collections.abc import Iterable
from itertools import islice

from taktik.sheets import folded

_MOST_COMPARED, _LIKENESS = 300, 0.8


def spelling(name: str) -> str:
    """The same for names that differ only in letter case, accents, spaces or a last full stop."""
    return " ".join(folded(name).split()).removesuffix(".")


def slips_among(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Those that are nearly a known name, each with that name. Of long lists, only the first are compared closely."""
    spelt = {spelling(name): name for name in known}
    compared, slips = list(islice(spelt, _MOST_COMPARED)), {}
    for at, name in enumerate(names):
        own = spelling(name)
        near = [own] if own in spelt else []
        if near := near or (difflib.get_close_matches(own, compared, 1, _LIKENESS) if at < _MOST_COMPARED else []):
            slips[name] = spelt[near[0]]
    return slips
