"""The two layouts in which benchmarks for identical parallel machines are published."""

from collections.abc import Iterator
from typing import Any

import taktik
from taktik.lines import Line, Lines, opening
from taktik_balancing.model import MOST_MACHINES

_MARK = ["p", "p_cmax"]


class Pcmax(taktik.Format):
    """`machines`, `items`, the sizes; or `p p_cmax items machines`, the sizes and `0`."""

    name = "pcmax"
    problem = "balancing"

    def likelihood(self, text: str) -> int:
        lines = opening(text, 4)
        if lines and lines[0].words[:2] == _MARK:
            return 2
        if len(lines) < 2 or not all(len(line.words) == 1 and line.is_numbers() for line in lines[:2]):
            return 0
        rows, items = lines[2:], float(lines[1].words[0])
        # A matrix of times opens in the same way, but its first row alone has as many numbers.
        if len(rows) == 2 and sum(len(row.words) for row in rows) > items:
            return 0
        return 2 if rows or not items else 1

    def read(self, text: str) -> dict[str, Any]:
        lines = Lines(text)
        header = lines.take("the number of machines")
        is_marked = header.words[:2] == _MARK
        if is_marked:
            count, machines = header.whole(2, "the number of items"), _machines(header, 3)
            words = _Words(lines, header, 4)
        else:
            machines = _machines(header, 0)
            words = _Words(lines, header, 1)
            line, at = words.take("the number of items")
            count = line.whole(at, "the number of items")
        items = []
        for number in range(1, count + 1):
            line, at = words.take(f"size {number} of {count}")
            items.append({"name": f"I{number}", "size": line.amount(at, "a size")})
        if is_marked:
            line, at = words.take("the closing 0")
            if line.words[at] != "0":
                raise line.error("a 0 must follow the last size; is the count in the header too small?")
        for line, _ in words:
            raise line.error("more data follows the last size; is the count in the header too small?")
        return {"machines": machines, "items": items}


def _machines(header: Line, at: int) -> int:
    machines = header.whole(at, "the number of machines", MOST_MACHINES)
    if not machines:
        raise header.error("there must be at least one machine")
    return machines


class _Words:
    """The line and position of each word, however the words are spread over lines."""

    def __init__(self, lines: Lines, line: Line, at: int) -> None:
        self._line = line
        self._words = self._walk(lines, at)

    def __iter__(self) -> Iterator[tuple[Line, int]]:
        return self._words

    def take(self, what: str) -> tuple[Line, int]:
        for word in self._words:
            return word
        raise self._line.error(f"the file ends before {what}; is it cut short?")

    def _walk(self, lines: Lines, first: int) -> Iterator[tuple[Line, int]]:
        yield from ((self._line, at) for at in range(first, len(self._line.words)))
        for line in lines:
            self._line = line
            yield from ((line, at) for at in range(len(line.words)))
