"""Runs PyJobShop on a scheduling instance, and returns the run as `taktik bench` would record it."""

import sys
import time
from importlib import metadata

import pyjobshop
from ortools.sat.python import cp_model
from pyjobshop.solvers.ortools import CPModel

from taktik._bench.records import Record
from taktik.fields import by_machine


def run_pyjobshop(instance, job):
    """Its clock starts once its model is built, which Taktik's does not."""
    model, history = CPModel(_problem_data(instance)), []
    latest = {"objective": None, "bound": None}
    began = time.monotonic()

    def note(**figures):
        latest.update({name: round(value) for name, value in figures.items()})
        history.append((round(time.monotonic() - began, 4), latest["objective"], latest["bound"]))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            note(objective=self.objective_value, bound=self.best_objective_bound)

    class TracedSolver(cp_model.CpSolver):
        def solve(self, program):
            self.best_bound_callback = lambda bound: note(bound=bound)
            return super().solve(program, Listener())

    # PyJobShop has no callback of its own, and the plot needs its progress.
    sys.modules[CPModel.__module__].CpSolver = TracedSolver
    result = model.solve(job.time_limit, num_workers=job.workers, random_seed=job.seed + 1)
    status = {"Optimal": "optimal", "Feasible": "feasible"}.get(result.status.value, "unknown")
    if status != "unknown":
        note(objective=result.objective, bound=result.lower_bound)
    versions = {package: metadata.version(package) for package in ("pyjobshop", "ortools")}
    return Record.of(job, status=status, **latest, seconds=result.runtime, history=history, versions=versions)


def _problem_data(instance):
    model = pyjobshop.Model()
    machines = {name: model.add_machine() for name in instance.machines}
    jobs = {name: model.add_job() for name in dict.fromkeys(task.job for task in instance.tasks)}
    tasks = {task.name: model.add_task(jobs[task.job], earliest_start=task.release) for task in instance.tasks}
    for task in instance.tasks:
        for machine, duration in by_machine(task.durations, instance.machines).items():
            model.add_mode(tasks[task.name], machines[machine], duration)
        for earlier in task.after:
            model.add_end_before_start(tasks[earlier], tasks[task.name])
    return model.data()
