"""The flexible job shop layout of Brandimarte."""

from typing import Any

import taktik
from taktik.lines import Line, Lines, opening
from taktik_scheduling.formats.jobs import flexible_job, is_header, job_shop, shop_size


class Fjsp(taktik.Format):
    """`jobs machines [average]`, then a job a line: its tasks, each with its machine-time pairs."""

    name = "fjsp"
    problem = "scheduling"

    def likelihood(self, text: str) -> int:
        lines = opening(text, 2)
        if not lines or not is_header(_without_decimal_comma(lines[0]), 2, 3):
            return 0
        try:
            return 2 if len(lines) == 2 and flexible_job(lines[1]) else 1
        except taktik.InputError:
            return 1

    def read(self, text: str) -> dict[str, Any]:
        lines = Lines(text)
        header = lines.take("the header")
        if len(header.words) not in (2, 3):
            raise header.error("the header must be `jobs machines` or `jobs machines average`")
        count, machines = shop_size(header)
        jobs = [flexible_job(lines.take(f"job {job} of {count}")) for job in range(1, count + 1)]
        lines.finish("the last job")
        return job_shop(jobs, machines, usual_first=1)


def _without_decimal_comma(header: Line) -> Line:
    return header._replace(words=header.words[:2] + [word.replace(",", ".") for word in header.words[2:]])
