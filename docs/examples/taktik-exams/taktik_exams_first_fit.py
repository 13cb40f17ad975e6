"""A solver for the problem `exams`."""

from collections import defaultdict
from itertools import count

from taktik_exams import Exams

import taktik


class FirstFit(taktik.Solver):
    """Give each exam, the largest first, the first slot in which its students are free."""

    name = "first-fit"
    problem = "exams"
    method = "heuristic"

    def solve(self, instance: Exams, options: taktik.Options, run: taktik.Run) -> None:
        busy: defaultdict[int, set[str]] = defaultdict(set)
        sittings = []
        for exam in sorted(instance.exams, key=lambda exam: -len(exam.students)):
            slot = next(slot for slot in count(1) if busy[slot].isdisjoint(exam.students))
            busy[slot].update(exam.students)
            sittings.append({"exam": exam.name, "slot": slot})
        run.offer({"sittings": sittings})
