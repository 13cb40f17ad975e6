"""The scaffold, with a worker that shortens the delay before a schedule in line."""

import taktik
from support import SMALL, in_line, solver
from taktik_engines.search import Team, Worker

INSTANCE = taktik.read(SMALL)
LENGTH = 7


class Delays:
    def encode(self, schedule):
        return schedule.tasks[0].start

    def decode(self, delay):
        return in_line(INSTANCE, delay)

    def objective(self, delay):
        return LENGTH + delay


class Shortener(Worker):
    def __init__(self, team, index):
        super().__init__(team, index)
        self.delay, self.step = team.start, index + 1

    def advance(self, iterations):
        self.delay -= self.step * iterations
        return iterations

    def best_objective(self):
        return LENGTH + self.delay

    def copy_best(self):
        delay = self.delay
        return lambda: delay


def test_each_worker_keeps_the_cap_and_the_best_of_all_is_offered(register):
    workers = []

    def solve(instance, run):
        team = Team(run, Delays(), 1000, iterations=100)
        team.search(lambda index: workers.append(Shortener(team, index)) or workers[-1])

    register(solver("shortener", solve, "search", parallel=True))
    result = taktik.solve(INSTANCE, "shortener", workers=3)
    assert (result.objective, result.iterations) == (LENGTH + 1000 - 3 * 100, {"shortener": 300})
    assert len({int(worker.random[0]) for worker in workers}) == 3


def test_a_better_solution_from_outside_is_adopted_once(register):
    seen = []

    def solve(instance, run):
        team = Team(run, Delays(), 1000)
        seen.extend([team.adopt_outside(), team.best, team.adopt_outside()])

    register(solver("adopter", solve, "search"))
    taktik.solve(INSTANCE, "adopter", start=in_line(INSTANCE, 5))
    assert seen == [True, 5, False]
