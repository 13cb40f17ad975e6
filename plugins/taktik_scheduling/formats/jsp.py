"""The job shop layout of the OR-Library."""

from typing import Any

import taktik
from taktik.lines import Lines, opening
from taktik_scheduling.formats.jobs import is_header, job_shop, operation, shop_size


class Jsp(taktik.Format):
    """`jobs machines`, then a job a line, as machine-time pairs."""

    name = "jsp"
    problem = "scheduling"

    def likelihood(self, text: str) -> int:
        lines = opening(text, 2)
        if not lines or not is_header(lines[0], 2):
            return 0
        return 2 if len(lines) == 2 and len(lines[1].words) == 2 * float(lines[0].words[1]) else 1

    def read(self, text: str) -> dict[str, Any]:
        lines = Lines(text)
        header = lines.take("the header")
        header.expect(2, "the header `jobs machines`")
        count, machines = shop_size(header)
        jobs = []
        for job in range(1, count + 1):
            line = lines.take(f"job {job} of {count}")
            # A short line is taken for damage; reading it as a short job would hide a cut file.
            line.expect(2 * machines, f"a job on {machines} machines")
            jobs.append([operation(line, at, 1) for at in range(0, len(line.words), 2)])
        lines.finish("the last job")
        return job_shop(jobs, machines, usual_first=0)
