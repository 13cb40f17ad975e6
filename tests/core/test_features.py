"""Features and priorities, as the core handles them for any solver."""

import pytest

import taktik
from support import SMALL, in_line, solver, write_json
from taktik.testing import Conformance, ConformanceError

PAIR = {
    "problem": "scheduling",
    "machines": ["A"],
    "tasks": [{"name": "long", "durations": 3}, {"name": "short", "durations": 1}],
    "objective": ["makespan", "flow_time"],
}
SHORT_FIRST = {
    "tasks": [
        {"task": "short", "machine": "A", "start": 0, "end": 1},
        {"task": "long", "machine": "A", "start": 1, "end": 4},
    ]
}


def never(*_):
    raise AssertionError("an older solver must not even be asked")


def test_an_older_solver_is_declined_everywhere(register, cli):
    register(solver("older", never, declines=never, role=never))
    shop = write_json("shop.json", PAIR | {"now": 0})
    with pytest.raises(taktik.DeclinedError, match="does not know the features 'objectives', 'progress'"):
        taktik.solve(shop, "older")
    assert taktik.solve(shop).warnings == []
    taktik.solve(shop, "cp-sat")  # so that loading it takes none of the second
    rows = {row["solver"]: row for row in cli("compare", shop, "--json", "--time-limit", 1).json}
    assert (rows["older"]["status"], rows["cp-sat"]["later_priorities"]) == ("declined", [5])
    features = {row["name"]: row["features"] for row in cli("list", "scheduling", "--json").json}
    assert features["older"] == [] and "setups" in features["auto"] and features["search"] == features["cp-sat"]


def test_dates_and_releases_are_no_feature(register):
    seen = []

    def solve(instance, run):
        seen.extend(task.release for task in instance.tasks)
        run.offer(in_line(instance))

    register(solver("older", solve))
    tasks = [SMALL["tasks"][0] | {"release": "2027-01-04T00:07"}, SMALL["tasks"][1] | {"job": "J", "release": -5}]
    shop = SMALL | {"start": "2027-01-04", "tasks": tasks, "jobs": [{"name": "J", "release": "2027-01-05"}]}
    assert (taktik.solve(shop, "older").objective, seen) == (1442, [7, 1440])


def test_a_tie_goes_to_the_next_priority(register):
    def solve(instance, run):
        run.offer(in_line(instance))
        states.append((run.best_priorities, run.proved_priorities, run.should_stop()))
        run.offer_later(lambda: SHORT_FIRST, (4, 5))
        run.offer(SHORT_FIRST)
        run.offer(in_line(instance))
        states.append((run.best_priorities, run.proved_priorities, run.should_stop()))

    states = []
    register(solver("two", solve, features=["objectives"]))
    result = taktik.solve(PAIR, "two")
    assert states == [((4, 7), 1, False), ((4, 5), 2, True)]
    assert (result.status, result.objective, result.measures) == ("optimal", 4, {"makespan": 4, "flow_time": 5})


def false_proof(instance, run):
    run.offer(in_line(instance))
    run.raise_bound(7, given=[4])


def test_a_false_bound_on_a_later_priority_is_caught(register):
    register(
        solver(
            "liar", lambda instance, run: (false_proof(instance, run), run.offer(SHORT_FIRST)), features=["objectives"]
        )
    )
    with pytest.raises(taktik.SolverError, match="false bound 7 on a later priority"):
        taktik.solve(PAIR, "liar")


def test_the_kit_tries_the_declared_features():
    def solve(instance, run):
        plain = {
            "machines": instance.machines,
            "tasks": [task.model_dump(include={"name", "durations", "after", "release"}) for task in instance.tasks],
        }
        run.offer(run.delegate(type(instance).parse(plain), "heft").solution)

    def kit(**attributes):
        return type("Kit", (Conformance,), {"solver": solver("careless", solve, **attributes)})()

    kit().test_solutions_are_valid()
    for feature, rule in (("setups", "needs a setup"), ("deadlines", "after its deadline"), ("resources", "capacity")):
        with pytest.raises(ConformanceError, match=rule):
            kit(features=[feature]).test_solutions_are_valid()
    with pytest.raises(taktik.InputError, match="unknown feature 'setup'; did you mean 'setups'"):
        kit(features=["setup"]).test_solutions_are_valid()


def test_later_priorities_decide_the_wins_of_a_benchmark(site):
    for name, order in (("slow", "instance.tasks"), ("quick", "instance.tasks[::-1]")):
        source = f"""
            import taktik, types
            from support import in_line, solver
            def solve(instance, run):
                run.offer(in_line(types.SimpleNamespace(tasks={order}, machines=["A"])))
            Own = solver({name!r}, solve, features=["objectives"])
            @taktik.hookimpl
            def taktik_solvers():
                return [Own]
        """
        site.add(name, f"scheduling.{name}", source)
    solvers = [word for name in ("slow", "quick", "heft") for word in ("--solver", name)]
    ended = site.taktik("bench", write_json(site.folder / "pair.json", PAIR), *solvers, "--output", "runs.jsonl")
    rows = {line.split()[1]: line.split()[6:10] for line in ended.out.splitlines() if line.startswith("scheduling")}
    assert rows == {"quick": ["1", "1", "0", "0"], "slow": ["0", "1", "0", "0"], "heft": ["0", "0", "0", "1"]}
