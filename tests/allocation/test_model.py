import pytest

import taktik
from taktik_allocation import Allocation, Plan, Task
from taktik_allocation.check import makespan
from taktik_allocation.describe import describe

INSTANCE = Allocation(
    units=5,
    machines=["spare", "A", "B"],
    tasks=[
        Task(name="x", fixed=1, scalable=6),
        Task(name="y", fixed={"B": 2, "A": 3}, scalable={"A": 3, "B": 8}),
        Task(name="z", fixed={"B": 0.5}, scalable={"B": 4}),
    ],
)
PLACED = [("x", "A"), ("y", "A"), ("z", "B")]
HELD = [("A", 3), ("B", 2)]


def plan(placed=PLACED, held=HELD):
    return Plan(
        tasks=[{"task": task, "machine": machine} for task, machine in placed],
        machines=[{"machine": machine, "units": units} for machine, units in held],
    )


def one_task(fixed, scalable):
    return {"tasks": [{"name": "x", "fixed": fixed, "scalable": scalable}]}


@pytest.mark.parametrize(
    ("change", "message", "path"),
    [
        ({"units": 0}, "at least one unit", ("units",)),
        ({"units": 2.5}, "whole number", ("units",)),
        ({"units": 10**16}, "limit", ("units",)),
        ({"machines": ["A", "B", "A"]}, "'A' is used twice", ("machines", 2)),
        (one_task({"A": 1, "B": 1}, {"A": 1}), "'scalable' lacks 'B'", ("tasks", 0, "scalable")),
        (one_task({"A": 1}, 2), "'fixed' lacks 'spare', 'B'", ("tasks", 0, "fixed")),
        (one_task({"a": 1}, {"A": 1}), "did you mean 'A'", ("tasks", 0, "fixed", "a")),
        (one_task({}, {}), "no machine can run", ("tasks", 0)),
        (one_task(-1, 1), "from 0", ("tasks", 0, "fixed")),
    ],
)
def test_bad_input_is_named_with_its_place(change, message, path):
    with pytest.raises(taktik.InputError, match=message) as caught:
        INSTANCE.model_copy(update=change)
    assert caught.value.faults[0].path == path


def test_the_makespan_is_the_largest_total_time():
    assert makespan(INSTANCE, plan()) == (1 + 6 / 3) + (3 + 3 / 3)


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (plan(PLACED[:2]), "'z' is missing"),
        (plan([*PLACED, ("x", "B")]), "placed twice"),
        (plan([*PLACED, ("w", "B")]), "no task 'w'"),
        (plan([("x", "C")]), "unknown machine 'C'"),
        (plan([("z", "A")]), "'A' cannot run the task 'z'"),
        (plan(held=[("A", 3)]), "'B' has the task 'z' but holds no unit"),
        (plan(held=[*HELD, ("spare", 1)]), "hold 6 units"),
        (plan(held=[*HELD, ("A", 0)]), "given units twice"),
        (plan(held=[*HELD, ("C", 0)]), "unknown machine 'C'"),
    ],
)
def test_the_check_names_the_broken_rule(broken, message):
    with pytest.raises(taktik.InvalidSolutionError, match=message):
        makespan(INSTANCE, broken)


def test_the_tables_give_units_tasks_and_finishing_times():
    tasks, machines = describe(INSTANCE, plan()).tables
    assert [row[:3] for row in tasks.rows] == [["x", "A", 3], ["y", "A", 3], ["z", "B", 2]]
    assert machines.rows == [["spare", 0, 0, 0, ""], ["A", 3, 7, 1, "x, y"], ["B", 2, 2.5, 2.5 / 7, "z"]]
