"""Bad instances, and the rules of a schedule."""

import math
from fractions import Fraction

import pytest

import taktik
from support import ROOT, generated


def instance(*tasks, machines=("lathe", "mill"), **fields):
    return {"problem": "scheduling", "machines": list(machines), "tasks": list(tasks), **fields}


def task(name, durations=1, **fields):
    return {"name": name, "durations": durations, **fields}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            instance(task("a", after=["c"]), task("b", after=["a"]), task("c", after=["b"]), task("d", after=["c"])),
            "cycle: 'a' -> 'b' -> 'c' -> 'a'",
        ),
        (instance(task("a", after=["a"])), "cycle: 'a' -> 'a'"),
        (
            instance(task("rough"), task("finish", after=["rogh"])),
            "'finish' > after.*unknown task 'rogh'; did you mean 'rough'",
        ),
        (instance(task("a", {"late": 1})), "unknown machine 'late'; did you mean 'lathe'"),
        (instance(task("a", {})), "no machine can run the task 'a'"),
        (instance(task("a", {"A": 1}), machines=[]), "unknown machine 'A'"),
        (instance(task("a"), task("a")), "task name 'a' is used twice"),
        (instance(machines=["m", "m"]), "machine name 'm' is used twice"),
        (instance(task("a", relase=3)), "'a': unknown key 'relase'; did you mean 'release'"),
        (instance(nmae="x"), "did you mean 'name'"),
        (instance(task("a", {"mill": -1})), "'a' > durations > mill: must be a finite number from 0"),
        (instance(task("a", math.nan)), "finite"),
        (instance(task("a", release=math.inf)), "release: must be a finite"),
        (instance(task("a", True)), "not True"),
        (instance(task(7)), "must be text"),
        (instance(task("a", 10**16)), "10\\^15"),
        (instance(task("a", 0.000001, release=1_700_000_000_000)), "with 6 decimal places"),
        ({"problem": "schedling"}, "did you mean 'scheduling'"),
        ({"machines": []}, "'problem' must name"),
    ],
)
def test_bad_instance(data, message):
    with pytest.raises(taktik.InputError, match=message):
        taktik.read(data)


def test_decimals_are_exact_and_further_digits_are_rounded_with_a_warning():
    assert (
        taktik.solve(instance(task("a", 0.6), task("b", 0.6, after=["a"]), task("c", 0.1, after=["b"]))).objective
        == 1.3
    )
    with pytest.warns(taktik.TaktikWarning, match="rounded"):
        assert taktik.solve(instance(task("a", 1 / 3))).objective == 0.333333


def test_epoch_milliseconds():
    now = 1_766_300_000_000
    result = taktik.solve(
        instance(task("a", 60_000.5, release=now), task("b", 7, after=["a"]), task("c", 5, release=now + 9))
    )
    assert (result.status, Fraction(result.objective)) == ("optimal", now + Fraction(120_015, 2))


def test_no_tasks_have_makespan_0():
    result = taktik.solve(instance(**{"$schema": "x"}))
    assert (result.status, result.objective, result.gap, result.solution.tasks) == ("optimal", 0, 0, [])


RULED = instance(task("a", {"lathe": 4}), task("b", 2, after=["a"]), task("c", 0, release=1))
VALID = {"a": ("lathe", 0, 4), "b": ("mill", 4, 6), "c": ("lathe", 4, 4)}


def schedule(rows):
    return {"tasks": [{"task": name, "machine": m, "start": start, "end": end} for name, (m, start, end) in rows]}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ((VALID | {"a": ("mill", 0, 4)}).items(), "'mill' cannot run the task 'a'"),
        ((VALID | {"b": ("saw", 4, 6)}).items(), "unknown machine 'saw'"),
        ((VALID | {"b": ("mill", 4, 6.000001)}).items(), "its duration on 'mill' is 2"),
        ((VALID | {"b": ("mill", 3, 5)}).items(), "before its predecessor 'a' ends at 4"),
        ((VALID | {"c": ("mill", 0, 0)}).items(), "before its release"),
        ((VALID | {"a": ("lathe", -1, 3)}).items(), "before its release"),
        ((VALID | {"c": ("lathe", 2, 2)}).items(), "'a' and 'c' overlap"),
        ((VALID | {"d": ("mill", 0, 0)}).items(), "no task 'd'"),
        ([*VALID.items(), ("c", VALID["c"])], "twice"),
        (list(VALID.items())[:2], "'c' is missing"),
    ],
)
def test_each_rule(rows, message):
    assert taktik.check(RULED, schedule(VALID.items())) == 6
    with pytest.raises(taktik.InvalidSolutionError, match=message):
        taktik.check(RULED, schedule(rows))


def critical(instance, solution):
    table = taktik.registry().problem("scheduling").describe(instance, solution).tables[0]
    return {row[0] for row in table.rows if row[table.columns.index("critical")]}


def test_both_critical_paths_are_marked():
    instance = taktik.read(ROOT / "tests" / "faults" / "two-critical-paths.json")
    assert critical(instance, taktik.solve(instance, "heft").solution) == {"left", "right", "join"}


@pytest.mark.parametrize("seed", range(5))
def test_task_is_critical_if_its_delay_delays_the_end(seed):
    instance = generated(seed=seed, kind="shop", tasks=30, machines=4, longest=3)
    result = taktik.solve(instance, "heft")
    after = {task.name: task.after for task in instance.tasks}

    def makespan(delayed):
        ends, free = {}, {}
        for row in sorted(result.solution.tasks, key=lambda row: row.start):
            start = max([row.start, free.get(row.machine, 0), *(ends[name] for name in after[row.task])])
            ends[row.task] = free[row.machine] = start + row.end - row.start + 0.5 * (row.task == delayed)
        return max(ends.values())

    assert critical(instance, result.solution) == {name for name in after if makespan(name) > result.objective}
