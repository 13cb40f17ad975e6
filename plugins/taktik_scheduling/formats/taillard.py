"""Taillard's job shop layout."""

from typing import Any

import taktik
from taktik.lines import Line, Lines, opening
from taktik_scheduling.formats.jobs import Operation, is_header, job_shop, shop_size

_LABELS = ("nb", "number", "times", "machines", "processing")


class Taillard(taktik.Format):
    """`jobs machines`, a matrix of times, then one of machines; with or without labels."""

    name = "taillard"
    problem = "scheduling"

    def likelihood(self, text: str) -> int:
        opened = opening(text, 4)
        lines = [line for line in opened if not _is_label(line)]
        if not lines or not is_header(lines[0], 2, 6):
            return 0
        fits = len(lines) > 1 and len(lines[1].words) == float(lines[0].words[1])
        return 2 if fits or len(lines) < len(opened) else 1

    def read(self, text: str) -> dict[str, Any]:
        lines = Lines(text)
        count, machines = shop_size(_take(lines, "the header"))
        times = [_row(lines, machines, f"the times of job {job} of {count}") for job in range(1, count + 1)]
        jobs = []
        for job, row in enumerate(times, 1):
            route = _row(lines, machines, f"the machines of job {job} of {count}")
            steps = ((route.whole(at, "a machine number"), row.amount(at, "a time")) for at in range(machines))
            jobs.append([Operation(route, {machine: time}) for machine, time in steps])
        lines.finish("the matrix of machines")
        return job_shop(jobs, machines, usual_first=1)


def _is_label(line: Line) -> bool:
    return line.words[0].casefold().rstrip(":") in _LABELS


def _take(lines: Lines, what: str) -> Line:
    while _is_label(line := lines.take(what)):
        pass
    return line


def _row(lines: Lines, machines: int, what: str) -> Line:
    line = _take(lines, what)
    line.expect(machines, f"the row with {what}")
    return line
