"""A stand-in for the core's run, to try engines and solver parts alone."""

import contextlib
import time


class FakeRun:
    def __init__(self, seconds=30.0, workers=1, seed=0):
        self.deadline = time.monotonic() + seconds
        self.workers, self.seed = workers, seed
        self.best = self.best_objective = self.bound = None
        self.stopped = False
        self.iterations = self.compiles = 0

    @property
    def seconds_left(self):
        return max(0.0, self.deadline - time.monotonic())

    def should_stop(self):
        return self.stopped or self.seconds_left <= 0

    def count_iterations(self, number):
        self.iterations += number

    def compiling(self):
        self.compiles += 1
        return contextlib.nullcontext()
