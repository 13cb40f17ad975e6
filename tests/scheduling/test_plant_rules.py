"""Skills, setup work, holds, loads, materials, transfers, earliness and costs, on shops worked out by hand."""

import random

import pytest

import taktik
from plant_shops import (
    ATTACHED,
    BARS,
    DELIVERY,
    LOAD,
    ONE_SETTER,
    ORDER,
    OVEN,
    OVERLAP,
    PEOPLE,
    SWAP,
    TANK,
    TURN_AND_WELD,
    changed,
    food_line,
    overlapping,
    row,
    shop,
    task,
)
from support import generated
from taktik_scheduling import place
from taktik_scheduling.samples.shops import tiny_shop


@pytest.mark.parametrize("solver", ["dispatch", "search", "cp-sat"])
@pytest.mark.parametrize(
    ("fields", "end"),
    [
        (TURN_AND_WELD, 2),
        (changed(TURN_AND_WELD, "x", needs={"turner": 2}), 4),
        (TURN_AND_WELD | {"breaks": [{"for": ["Joe"], "from": 1, "to": 6}]}, 7),
        (
            changed(TURN_AND_WELD | {"now": 0}, "x", actual={"machine": "A", "start": 0, "staff": {"turner": ["Joe"]}}),
            4,
        ),
        (ONE_SETTER, 9),
        (ATTACHED, 6),
        (changed(ATTACHED, "y", setup_attached=False), 4),
        (TANK, 7),
        (changed(TANK, "x", hold="start"), 5),
        (changed(TANK | {"now": 2}, "x", actual={"machine": "A", "start": 0, "end": 1}), 8),
        (SWAP, 4),
        (LOAD, 5),
        (changed(LOAD, "x", size=6.000001), 8),
        (changed(LOAD, "x", max_duration=4), 8),
        (changed(LOAD, "x", family="hot"), 8),
        (
            shop(
                *(task(name, "B", 4, size=9, actual={"machine": "B", "start": -at}) for at, name in enumerate("xy")),
                **OVEN,
            ),
            4,
        ),
        (DELIVERY, 10),
        (shop(task("x", "A", 1, consumes={"gear": 1}), task("y", "B", 3, produces={"gear": 1}), **BARS), 4),
        (OVERLAP, 9),
        (shop(*overlapping(4, 8), **ORDER), 9),
        (shop(*overlapping(min=2), **ORDER), 11),
    ],
)
def test_when_the_work_ends(fields, end, solver):
    options = {"iterations": 500} if solver == "search" else {}
    result = taktik.solve(fields, solver, workers=1, options=options)
    assert result.objective == end and result.bound <= end and (solver != "cp-sat" or result.status == "optimal")


@pytest.mark.parametrize(
    ("fields", "rows", "words"),
    [
        (
            TURN_AND_WELD,
            [row("x", "A", 0, 2), row("y", "B", 2, 4)],
            "needs 1 of the skill 'turner', but is given nobody",
        ),
        (
            TURN_AND_WELD,
            [row("x", "A", 0, 2, staff="turner: Ida"), row("y", "B", 2, 4, staff="welder: Ida")],
            "no 'welder'",
        ),
        (
            TURN_AND_WELD,
            [row("x", "A", 0, 2, staff="turner: Joe"), row("y", "B", 1, 3, staff="welder: Joe")],
            "2 of 'Joe'",
        ),
        (ONE_SETTER, [row("x", "A", 2, 7), row("y", "B", 4, 9)], "no 'setup_start'"),
        (
            ONE_SETTER,
            [
                row(*place, setup_start=at, setup_staff="welder: Joe")
                for at, place in enumerate([("x", "A", 2, 7), ("y", "B", 4, 9)])
            ],
            "2 of 'Joe'",
        ),
        (ATTACHED, [row("x", "A", 0, 3), row("y", "B", 5, 6, setup_start=2)], "it needs the part, and 'x' ends at 3"),
        (ATTACHED, [row("x", "A", 0, 3), row("y", "B", 5, 6, setup_start=4)], "only 1 of open time"),
        (TANK, [row("x", "A", 0, 1), row("y", "B", 1, 5), row("z", "A", 4, 6)], "'x' keeps 'A' until 'y' ends at 5"),
        (LOAD, [row("x", "B", 0, 3), row("y", "B", 0, 5)], "does not end together"),
        (LOAD, [row("x", "B", 0, 3), row("y", "B", 0, 3)], "the longest duration in its load is 5"),
        (LOAD, [row("x", "B", 0, 3), row("y", "B", 1, 6)], "overlap"),
        (changed(LOAD, "x", size=7), [row("x", "B", 0, 5), row("y", "B", 0, 5)], "the size 11"),
        (changed(LOAD, "x", family="hot"), [row("x", "B", 0, 5), row("y", "B", 0, 5)], "one family"),
        (changed(LOAD, "x", max_duration=4), [row("x", "B", 0, 5), row("y", "B", 0, 5)], "bears at most 4"),
        (DELIVERY, [row("x", "A", 0, 1), row("y", "B", 8.999999, 9.999999)], "takes 2 of 'bar', but there is only 0"),
        (shop(*overlapping(4, 8), **ORDER), [row("x", "A", 0, 4), row("y", "B", 0.5, 8.5)], "the first 10 pieces"),
        (OVERLAP, [row("x", "A", 0, 8), row("y", "B", 4.5, 8.5)], "the last pieces"),
    ],
)
def test_the_check_names_the_broken_rule(fields, rows, words):
    with pytest.raises(taktik.InvalidSolutionError, match=words):
        taktik.check(fields, {"tasks": rows})


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (changed(TURN_AND_WELD, "x", needs={"truner": 1}), "'x' > needs.*'truner'; did you mean 'turner'"),
        (changed(TURN_AND_WELD, "x", needs={"turner": 1.5}), "a whole number or below 1, not 1.5"),
        (changed(TURN_AND_WELD, "x", needs={"turner": 1001}), "at most 1,000"),
        (TURN_AND_WELD | {"skills": [*PEOPLE["skills"], {"name": "miller", "members": []}]}, "nobody has the skill"),
        (TURN_AND_WELD | {"skills": [*PEOPLE["skills"], {"name": "Ida", "members": ["Joe"]}]}, "a resource's name too"),
        (
            changed(TURN_AND_WELD, "y", actual={"machine": "B", "start": 0, "staff": {"welder": ["Ida"]}}),
            "'Ida' does not",
        ),
        (
            shop(
                task("x", "A", 1, setup_needs={"oil": 1}), resources=[{"name": "oil", "capacity": 1, "consumed": True}]
            ),
            "stock",
        ),
        (changed(DELIVERY, "x", consumes={"bars": 1}), "'x' > consumes.*did you mean 'bar'"),
        (LOAD | {"batching": [{"for": ["B"], "capacity": 1}, {"capacity": 2}]}, "gives 'B' a capacity already"),
        (shop(*overlapping()), "'quantity', but 'J' has none"),
        (shop(*overlapping(kind="SS"), **ORDER), "of the kind FS"),
        (shop(*overlapping(max=3), **ORDER), "cannot have 'max'"),
        (OVERLAP | OVEN, "'y' may run in a load on 'B'"),
        (changed(OVERLAP, "y", setup_attached=True), "both a transfer and 'setup_attached'"),
        (LOAD | {"rates": {"C": 1}}, "unknown machine 'C'"),
    ],
)
def test_bad_input_is_named(fields, words):
    with pytest.raises(taktik.InputError, match=words):
        taktik.read(fields)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (changed(LOAD, "x", size=11), "'x' can never run: its size is 11, but a load on 'B' is at most 10"),
        (changed(TURN_AND_WELD, "x", needs={"turner": 3}), "'x' can never run: it needs 3 of 'turner'"),
        (changed(TURN_AND_WELD, "x", needs={"turner": 2, "welder": 1}), "needs 3 of"),
        (changed(ONE_SETTER, "y", setup_needs={"welder": 2}), "the setup of the task 'y' can never be done"),
        (changed(DELIVERY, "y", consumes={"bar": 5}, job="W7"), "'bar' is short by 3: 7 is needed for 'x' and 'W7'"),
        (
            changed(DELIVERY, "y", consumes={"bar": 3}, deadline=5)
            | {"materials": [{"name": "bar", "stock": 2, "receipts": [{"at": 9, "amount": 3}]}]},
            "the delivery of 'bar'",
        ),
    ],
)
def test_what_can_never_run_is_named_without_a_solver(fields, words):
    assert words in taktik.registry().problem("scheduling").infeasibility(taktik.read(fields))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (
            shop(task("x", "A", 1, consumes={"gear": 1}), task("y", "B", 1, after=["x"], produces={"gear": 1}), **BARS),
            ["'gear' would have to be consumed before"],
        ),
        (
            shop(task("x", "A", 1, hold="start"), task("y", "A", 1, hold="start"), task("z", "B", 1, after=["x", "y"])),
            ["the hold of 'x'", "the hold of 'y'"],
        ),
        (changed(changed(ONE_SETTER, "x", deadline=8), "y", deadline=8), ["deadline of 'x'", "the need of 'welder'"]),
    ],
)
def test_a_clash_names_the_rules_of_the_plant(fields, words):
    result = taktik.solve(fields, "cp-sat", workers=1)
    assert result.status == "infeasible" and all(word in result.reason for word in words), result.reason


@pytest.mark.parametrize("solver", ["dispatch", "search", "cp-sat"])
def test_just_in_time_starts_as_late_as_the_due_date_allows(solver):
    tasks = task("x", "A", 2, job="J"), task("y", "B", 3, job="J", after=["x"], release=4)
    result = taktik.solve(shop(*tasks, jobs=[{"name": "J", "due": 20}], objective="just-in-time"), solver, 5, workers=1)
    assert [(one.start, one.end) for one in result.solution.tasks] == [(15, 17), (17, 20)]
    assert (result.measures["earliness"], result.measures["lead_time"]) == (0, 5)


def test_a_load_costs_once_and_a_setup_costs_without_any_time():
    tasks = [one | {"family": "hot"} for one in LOAD["tasks"]]
    outside = {"name": "z", "modes": [{"machine": "A", "duration": 4}, {"duration": 9, "cost": 7.5}]}
    fields = shop(*tasks, outside, **OVEN, rates={"A": 2, "B": 3}, setups=[{"first_costs": {"hot": 0.25}}])
    result = taktik.solve(fields | {"objective": "cost"}, workers=1)
    assert (result.status, result.objective) == ("optimal", 3 * 5 + 0.25 + 7.5)


def test_large_amounts_that_differ_by_one_are_told_apart():
    bars = {"materials": [{"name": "bar", "stock": 2 * 10**14 - 1, "receipts": [{"at": 9, "amount": 1}]}]}
    tasks = (task(name, on, 1, consumes={"bar": 10**14}) for name, on in ("xA", "yB"))
    result = taktik.solve(shop(*tasks, **bars), workers=1)
    assert (result.status, result.objective) == ("optimal", 10)


def test_a_quantity_tells_shops_apart_only_where_a_transfer_divides_it():
    def digest(fields, quantity):
        return taktik.solve(fields | {"jobs": [{"name": "J", "quantity": quantity}]}, "dispatch").model_dump()[
            "instance_digest"
        ]

    whole = changed(OVERLAP, "y", links=[{"task": "x"}])
    assert digest(OVERLAP, 40) != digest(OVERLAP, 80) and digest(whole, 40) == digest(whole, 80)


def test_dispatch_finds_the_machine_with_which_a_maximum_lag_can_hold():
    first = {"name": "x", "job": "J", "durations": {"A": 1, "B": 3}}
    second = task("y", "A", 1, job="J", setup=2, links=[{"task": "x", "max": 0}])
    assert taktik.solve(shop(first, second), "dispatch").objective == 4


def test_dispatch_lets_the_task_go_first_that_gives_more_than_it_takes():
    taker = task("x", "A", 1, consumes={"bar": 2}, job="urgent")
    giver = task("y", "A", 1, consumes={"bar": 2}, produces={"bar": 2}, job="idle")
    jobs = [{"name": "urgent", "due": 0, "weight": 9}, {"name": "idle", "due": 99}]
    result = taktik.solve(shop(taker, giver, jobs=jobs, materials=[{"name": "bar", "stock": 2}]), "dispatch")
    assert [one.task for one in result.solution.tasks] == ["y", "x"]


@pytest.mark.parametrize("seed", range(4))
def test_dispatch_does_not_deadlock_on_a_food_line(seed):
    assert taktik.solve(food_line(40, random.Random(seed)), "dispatch").solution


@pytest.mark.parametrize("seed", range(3))
def test_the_search_keeps_every_rule_of_a_generated_plant_and_improves_it(seed):
    plant = generated(kind="plant", tasks=120, machines=8, under_way=seed > 0, seed=seed)
    rules = {"skills", "setup_work", "batching", "materials", "transfer"}
    assert rules <= set(taktik.registry().problem("scheduling").features(plant))
    result = taktik.solve(plant, "search", 60, workers=1, options={"iterations": 3000})
    assert result.warnings == [] and result.objective < taktik.solve(plant, "dispatch").objective


@pytest.mark.parametrize("seed", range(20))
def test_place_gives_valid_plans_in_any_order(seed):
    rng = random.Random(seed)
    plant = tiny_shop(["calendars", *rng.sample(["skills", "setup_work", "holding", "batching", "transfer"], 2)], rng)
    names = [one.name for one in plant.tasks]
    plans = [place(plant, rng.sample(names, len(names))) for _ in range(4)]
    assert all(taktik.check(plant, plan) > 0 for plan in plans if plan)
    assert any(plans) or taktik.solve(plant, "dispatch").status != "optimal"
