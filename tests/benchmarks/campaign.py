"""Hold every solver's bounds against brute force, on tiny instances whose numbers nearly tie.

    python tests/benchmarks/campaign.py cases.jsonl --draw 1700   # that many of each problem, with their optima
    python tests/benchmarks/campaign.py cases.jsonl               # with any release of Taktik

The second step uses the public library alone, so that it can be run on an earlier release too.
"""

import argparse
import functools
import itertools
import json
import random
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context
from unittest import mock

import taktik

SECONDS = 1.0
ITERATIONS = 200
# These claim no bound. It counts as a fault if one begins to.
WITHOUT_BOUNDS = {
    "scheduling": {"heft", "lookahead", "annealing", "tabu", "rebalance"},
    "balancing": {"lpt", "multifit", "differencing"},
    "mapping": {"random", "rank", "heterogeneity", "performance", "fastest", "reliable", "search"},
    "allocation": {"buchalski", "lpt", "greedy", "search"},
    "fleet": set(),
    "buffers": {"periodic"},
}
VARIANTS = {"scheduling.assign-lookahead": [{"assignment": "branch-and-bound"}]}
VARIANTS["balancing.mip"] = [{}, {"model": "assignment"}]
MANNERS = ("whole", "whole", "whole", "stopped", "timed out", "misled")


class Meddler:
    """A run that is stopped after some polls, or that shows a false bound as if from another solver."""

    def __init__(self, run, polls=float("inf"), is_misled=False):
        self._run, self._polls, self._is_misled = run, polls, is_misled

    def __getattr__(self, name):
        return getattr(self._run, name)

    def should_stop(self):
        self._polls -= 1
        return self._polls < 0 or self._run.should_stop()

    @property
    def bound(self):
        return self._run.best_objective if self._is_misled and self._run.best_objective else self._run.bound


def draw(count, first_seed=0, problems=WITHOUT_BOUNDS, with_features=False):
    """That many cases of each problem."""
    for name in problems:
        problem = taktik.registry().problem(name)
        instances = itertools.chain.from_iterable(map(problem.near_ties, itertools.count(first_seed)))
        instances = (filter if with_features else itertools.filterfalse)(problem.features, instances)
        for number, instance in enumerate(itertools.islice(instances, count)):
            optimum = problem.brute_force(instance)
            yield {
                "seed": first_seed + number,
                "optimum": None if optimum is None else str(Fraction(optimum)),
                "instance": {"problem": name, **instance.model_dump(mode="json", exclude_defaults=True)},
            }


def trials(case):
    """Each solver that takes the case, with its manner of running, its status and its fault, if any."""
    instance = taktik.read(case["instance"])
    optimum = None if case["optimum"] is None else Fraction(case["optimum"])
    rng, found = random.Random(case["seed"]), []
    for solver in taktik.registry().solvers(instance.problem):
        # Once in a while is enough to see that the others neither crash nor claim a bound.
        if solver.name not in WITHOUT_BOUNDS[instance.problem] or rng.random() < 0.05:
            manner = rng.choice(MANNERS[:3] + MANNERS[4:5] if solver.name == "auto" else MANNERS)
            found.append((f"{solver.problem}.{solver.name}", manner, *_trial(solver, instance, optimum, manner, rng)))
    return found


@functools.cache
def _warm_up(solver):
    for member in taktik.registry().solvers(solver.problem) if solver.name == "auto" else [solver]:
        member().warm_up()


def _trial(solver, instance, optimum, manner, rng):
    _warm_up(solver)
    problem, claims = taktik.registry().problem(instance.problem), []
    options = rng.choice(VARIANTS.get(f"{solver.problem}.{solver.name}", [{}]))
    if "iterations" in solver.Options.model_fields and not solver.exact and solver.name != "auto":
        options = {**options, "iterations": ITERATIONS}
    seconds = 10 ** rng.uniform(-2.7, -1.5) if manner == "timed out" else SECONDS
    polls = int(2 ** rng.uniform(0, 5)) - 1 if manner == "stopped" else float("inf")
    solve, lower_bound = solver.solve, problem.lower_bound

    def meddled(self, given, options, run):
        if solver.name != "auto" and given is instance:
            run, raise_bound = Meddler(run, polls, manner == "misled"), run.raise_bound
            run.raise_bound = lambda value: (claims.append(value), raise_bound(value))
        solve(self, given, options, run)

    def first_bound(given):
        """Only `auto` gets it, since it would end most solves before the solver had claimed anything."""
        return claims.append(bound := lower_bound(given)) or (bound if solver.name == "auto" else None)

    with (
        mock.patch.object(solver, "solve", meddled),
        mock.patch.object(problem, "lower_bound", first_bound),
        warnings.catch_warnings(record=True) as warned,
    ):
        warnings.simplefilter("always", RuntimeWarning)
        try:
            result = taktik.solve(instance, solver.name, seconds, 1, rng.randrange(1000), options)
        except taktik.DeclinedError:
            return "declined", None
        except taktik.SolverError as error:
            return "failed", _kind_of(str(error))
    warned = [f"warning: {one.message}" for one in warned if one.category is RuntimeWarning]
    failures = [_kind_of(warning) for warning in result.warnings if "from the package" in warning]
    if solver.name in WITHOUT_BOUNDS[problem.name] and len(claims) > 1:
        failures.append("unexpected bound: take the solver off the list")
    return result.status, next(iter([*_untruths(problem, instance, optimum, result, claims), *failures, *warned]), None)


def _kind_of(failure):
    kind = "false bound" if "false bound" in failure else "false infeasible" if "falsely" in failure else "crash"
    return f"{kind}: {failure}"


def _untruths(problem, instance, optimum, result, claims):
    if optimum is None:
        if result.solution is not None:
            yield "wrong brute force: it found no solution"
        return
    # A bound within the tolerance would do no harm alone, but it may be a whole tolerance below an optimal plan.
    slack = optimum * Fraction(problem.tolerance) / 2
    if result.status == "infeasible":
        yield "false infeasible: a solution exists"
    if result.solution is not None:
        objective = Fraction(problem.check(instance, result.solution))
        if objective < optimum - slack:
            yield f"wrong brute force: {result.objective} is below it"
        if result.status == "optimal" and objective - optimum > objective * Fraction(problem.tolerance) * 1.001:
            yield f"false optimal: {result.objective}, where {float(optimum)!r} is possible"
    for bound in filter(None, [*claims, result.bound]):
        if bound > (float(optimum + slack) if isinstance(bound, float) else optimum + slack):
            yield f"false bound: {float(bound)!r}, above {float(optimum)!r}"


def hold(cases, jobs, faults_file):
    runs, proofs, whole, faults, faulty = Counter(), Counter(), Counter(), Counter(), 0
    with ProcessPoolExecutor(jobs, get_context("spawn")) as pool, open(faults_file, "w", buffering=1) as file:
        for case, found in zip(cases, pool.map(trials, cases, chunksize=10), strict=True):
            faulty += any(fault for *_, fault in found)
            for name, manner, status, fault in found:
                runs[name] += status != "declined"
                whole[name] += status != "declined" and manner == "whole"
                proofs[name] += status in ("optimal", "infeasible") and manner == "whole"
                if fault:
                    faults[name, manner == "misled", fault.partition(":")[0]] += 1
                    print(json.dumps({"solver": name, "manner": manner, "fault": fault, **case}), file=file)
    for name, count in runs.items():
        print(f"{name:34} {count:6,} runs; {proofs[name]:,} of {whole[name]:,} whole ones end with a proof")
    for (name, is_misled, kind), count in sorted(faults.items()):
        print(f"{name:34} {count:6,} times {kind}{', when misled' * is_misled}")
    print(f"{len(cases):,} instances, {runs.total():,} runs: {faults.total():,} faults on {faulty:,} instances")
    return faults.total()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", help="a JSON line for each instance")
    parser.add_argument("--draw", type=int, metavar="N", help="write the cases, N of each problem, and stop")
    parser.add_argument("--seed", type=int, default=0, help="the first seed of the cases that are drawn")
    parser.add_argument("--problem", action="append", help="only this problem's cases; may be repeated")
    parser.add_argument("--phases", action="store_true", help="draw buffers with phases, which 0.1 cannot read")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--faults", default="faults.jsonl", help="where each fault is written with its instance")
    arguments = parser.parse_args()
    if arguments.draw:
        with open(arguments.cases, "w") as file:
            problems = ["buffers"] if arguments.phases else arguments.problem or WITHOUT_BOUNDS
            cases = draw(arguments.draw, arguments.seed, problems, arguments.phases)
            file.writelines(json.dumps(case) + "\n" for case in cases)
        return
    with open(arguments.cases) as file:
        cases = [json.loads(line) for line in file]
    chosen = [case for case in cases if case["instance"]["problem"] in (arguments.problem or WITHOUT_BOUNDS)]
    sys.exit(hold(chosen, arguments.jobs, arguments.faults) > 0)


if __name__ == "__main__":
    main()
