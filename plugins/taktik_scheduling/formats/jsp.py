"""The job shop layout of the OR-Library, and its industrial variants."""

from typing import Any

import taktik
from taktik.lines import Line, Lines, opening
from taktik_scheduling.formats.jobs import flexible_job, is_header, job_shop, operation, shop_size

_END = ["-1", "-1"]
_LINES_SAMPLED = 20


class Jsp(taktik.Format):
    """`jobs machines`, then a job a line, as machine-time pairs. The lines may differ in length, or end in -1 -1."""

    name = "jsp"
    problem = "scheduling"

    def likelihood(self, text: str) -> int:
        header, *jobs = opening(text, _LINES_SAMPLED) or [Line(0, [])]
        if not is_header(header, 2):
            return 0
        machines = float(header.words[1])
        if jobs and (len(jobs[0].words) == 2 * machines or jobs[0].words[-2:] == _END):
            return 2
        are_pairs = all(line.is_numbers() and _are_pairs(line, machines) for line in jobs)
        return 2 if are_pairs and not all(map(_is_flexible, jobs)) else 1

    def read(self, text: str) -> dict[str, Any]:
        lines = Lines(text)
        header = lines.take("the header")
        header.expect(2, "the header `jobs machines`")
        count, machines = shop_size(header)
        rows = [lines.take(f"job {job} of {count}") for job in range(1, count + 1)]
        if rows and rows[0].words[-2:] == _END:
            rows = list(map(_without_end, rows))
        elif sum(len(line.words) != 2 * machines for line in rows) == 1:
            # Among full lines, a single odd one is taken for damage; reading it as a job would hide a cut file.
            for line in rows:
                line.expect(2 * machines, f"a job on {machines} machines")
        jobs = [[operation(line, at, 1) for at in range(0, len(line.words), 2)] for line in rows]
        lines.finish("the last job")
        return job_shop(jobs, machines, usual_first=0)


def _are_pairs(line: Line, machines: float) -> bool:
    return len(line.words) % 2 == 0 and all(float(word) <= machines for word in line.words[::2])


def _is_flexible(line: Line) -> bool:
    try:
        return bool(flexible_job(line))
    except taktik.InputError:
        return False


def _without_end(line: Line) -> Line:
    if line.words[-2:] != _END:
        raise line.error("the line does not end in -1 -1, as the first job's does; is the file cut short?")
    return line._replace(words=line.words[:-2])
