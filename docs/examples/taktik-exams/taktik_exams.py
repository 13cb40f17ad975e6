"""A problem kind, a file format and a command: exams in the fewest slots, with no student in two at once."""

import itertools
import random
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, Literal

import taktik
from taktik.fields import Count, repeated_names


class Exam(taktik.Model):
    name: str
    students: list[str]


class Exams(taktik.Instance):
    problem: Literal["exams"] = "exams"
    exams: list[Exam]

    def faults(self) -> Iterator[taktik.Fault]:
        return repeated_names([exam.name for exam in self.exams], "exams", "exam")


class Sitting(taktik.Model):
    exam: str
    slot: Count


class Timetable(taktik.Solution):
    sittings: list[Sitting]


def exams_by_student(instance: Exams) -> Counter[str]:
    return Counter(student for exam in instance.exams for student in set(exam.students))


class ExamsProblem(taktik.Problem[Exams, Timetable]):
    """Exams in the fewest slots."""

    name = "exams"
    instance_model = Exams
    solution_model = Timetable
    objective_name = "slots"

    def check(self, instance: Exams, solution: Timetable) -> int:
        if sorted(sitting.exam for sitting in solution.sittings) != sorted(exam.name for exam in instance.exams):
            raise taktik.InvalidSolutionError("every exam needs exactly one slot")
        slots = {sitting.exam: sitting.slot for sitting in solution.sittings}
        for one, other in itertools.combinations(instance.exams, 2):
            if slots[one.name] == slots[other.name] and (both := set(one.students) & set(other.students)):
                raise taktik.InvalidSolutionError(f"{min(both)} sits both {one.name} and {other.name} in one slot")
        return len(set(slots.values()))

    def lower_bound(self, instance: Exams) -> int:
        return max(exams_by_student(instance).values(), default=0)

    def objective_step(self, instance: Exams) -> int:
        return 1

    # The rest lets the conformance kit test any solver of this problem.

    def tiny_instances(self, seed: int) -> Iterator[Exams]:
        rng = random.Random(seed)
        for count in range(6):
            yield Exams(exams=[Exam(name=f"E{n}", students=rng.sample("abcde", 2)) for n in range(count)])

    def brute_force(self, instance: Exams) -> int:
        exams = instance.exams
        clashes = [(a, b) for b in range(len(exams)) for a in range(b) if {*exams[a].students} & {*exams[b].students}]
        timetables = itertools.product(range(len(exams)), repeat=len(exams))
        return min(len(set(slots)) for slots in timetables if all(slots[a] != slots[b] for a, b in clashes))


class Enrolment(taktik.Format):
    """The word `enrolment`, then `exam: student student ...` on each line."""

    name = "enrolment"
    problem = "exams"

    def likelihood(self, text: str) -> int:
        return 2 if text.startswith("enrolment\n") else 0

    def read(self, text: str) -> dict[str, Any]:
        exams = []
        for number, line in enumerate(text.strip().split("\n")[1:], 2):
            name, colon, students = line.partition(":")
            if not colon:
                raise taktik.InputError(taktik.Fault("a colon must follow the exam's name", place=f"line {number}"))
            exams.append({"name": name, "students": students.split()})
        return {"exams": exams}


def busiest_student(file: str) -> None:
    """Name the student with the most exams."""
    for student, count in exams_by_student(taktik.read(file)).most_common(1):
        print(f"{student!r} sits {count} exams")


@taktik.hookimpl
def taktik_problems() -> list[type[taktik.Problem[Any, Any]]]:
    return [ExamsProblem]


@taktik.hookimpl
def taktik_formats() -> list[type[taktik.Format]]:
    return [Enrolment]


@taktik.hookimpl
def taktik_commands() -> list[Callable[..., object]]:
    return [busiest_student]
