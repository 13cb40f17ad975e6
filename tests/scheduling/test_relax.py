"""Where limits leave no plan, as few as can be are lifted, and missed by as little as can be."""

import itertools
import random

import pytest

import taktik
from support import write_json

SHOP = {"problem": "scheduling", "machines": ["A", "B"]}
# Only the long one stands in the way of the two others.
CROWDED = SHOP | {
    "tasks": [
        {"name": "long", "durations": {"A": 4}, "deadline": 4},
        *({"name": name, "durations": {"A": 1}, "deadline": 3} for name in "xy"),
    ]
}


def lifted(shop):
    result = taktik.solve(shop, "cp-sat", workers=1, relax=True)
    assert taktik.check(result.instance, result) == result.objective
    return [(one["rule"], one["task"], one["by"]) for one in result.relaxed]


def test_each_kind_of_limit():
    assert lifted(CROWDED) == [("deadline", "long", 2)]
    mix = {"name": "mix", "durations": {"A": 1}, "actual": {"machine": "A", "start": 0, "end": 1}}
    pour = {"name": "pour", "durations": {"B": 1}, "links": [{"task": "mix", "max": 2}]}
    assert lifted(SHOP | {"now": 5, "tasks": [mix, pour]}) == [("maximum lag", "pour", 2)]
    pinned = {"name": "x", "durations": {"A": 1}, "pinned": {"start": 1}}
    assert lifted(SHOP | {"breaks": [{"from": 0, "to": 4}], "tasks": [pinned]}) == [("pin", "x", 3)]


def test_nothing_is_lifted_that_can_be_kept():
    shop = CROWDED | {"tasks": CROWDED["tasks"][1:]}
    assert lifted(shop) == [] and taktik.solve(shop, "dispatch", relax=True).instance == taktik.read(shop)


@pytest.mark.parametrize("seed", range(12))
def test_it_is_the_least_of_all_sequences(seed):
    rng = random.Random(seed)
    tasks = [(rng.randint(1, 9), rng.randint(0, 8), rng.randint(6, 20)) for _ in range(6)]

    def misses(sequence):
        end, found = 0, []
        for duration, release, deadline in sequence:
            end = max(end, release) + duration
            found += [end - deadline] * (end > deadline)
        return len(found), sum(found)

    rows = [
        {"name": str(at), "durations": {"A": duration}, "release": release, "deadline": deadline}
        for at, (duration, release, deadline) in enumerate(tasks)
    ]
    found = [by for _, _, by in lifted(SHOP | {"tasks": rows})]
    assert (len(found), sum(found)) == min(map(misses, itertools.permutations(tasks))) > (0, 0)


def test_the_flag_is_offered_says_so_first_and_saves_the_shop(cli):
    ended = cli("solve", write_json("shop.json", CROWDED), "--solver", "cp-sat")
    assert ended.status == 1 and "--relax" in ended.err
    ended = cli("solve", "shop.json", "--solver", "cp-sat", "--relax", "--save", "state.json", "-o", "plan.json")
    assert ended.status == 0 and "'long' ends 2 after its deadline" in "".join(ended.out.splitlines()[:2])
    assert [task.deadline for task in taktik.read("state.json").tasks] == [None, 3, 3]
    assert [cli("check", shop, "plan.json").status for shop in ("state.json", "shop.json")] == [0, 1]
    assert "your own file" in cli("solve", "shop.json", "--relax", "--save", "shop.json").err


def test_other_rules_are_never_lifted():
    oil = {"resources": [{"name": "oil", "capacity": 1, "consumed": True}]}
    shop = CROWDED | oil | {"tasks": [task | {"needs": {"oil": 1}} for task in CROWDED["tasks"]]}
    result = taktik.solve(shop, "cp-sat", workers=1, relax=True)
    assert result.status == "infeasible" and not result.relaxed
