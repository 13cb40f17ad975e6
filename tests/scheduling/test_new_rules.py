"""A new rule is refused until someone allows it."""

import random
import typing

import pydantic
import pytest

import taktik
from taktik_scheduling import PLACED_FEATURES, Scheduling, place
from taktik_scheduling.bounds import earliest_of, least_setups, safe_horizon
from taktik_scheduling.bounds.bottlenecks import bottlenecks_of
from taktik_scheduling.bounds.horizon import last_tick, latest_useful_ends
from taktik_scheduling.check.rules import FEATURES_IN_THE_PLAN, RULES
from taktik_scheduling.engine.costs import MeasureWeights
from taktik_scheduling.model import FEATURES, MEASURES, Task, features_of
from taktik_scheduling.model.features import PLAIN_FIELDS
from taktik_scheduling.model.rules.feature import Feature
from taktik_scheduling.planning.conflicts.trials import Trials
from taktik_scheduling.samples import best_priorities
from taktik_scheduling.samples.shops import tiny_shop

PROBLEM = taktik.registry().problem("scheduling")
SHOP = {
    "problem": "scheduling",
    "machines": ["oven"],
    "jobs": [{"name": "J", "due": 1}],
    "tasks": [{"name": name, "job": "J", "durations": 4, "setup": 1} for name in "ab"],
    "objective": ["makespan", "tardiness"],
}


def records_in(kind):
    if isinstance(kind, type) and issubclass(kind, pydantic.BaseModel):
        return {kind}.union(*(records_in(field.annotation) for field in kind.model_fields.values()))
    return set().union(*map(records_in, typing.get_args(kind)))


def strays(root):
    declared = [PLAIN_FIELDS, *(feature.fields for feature in FEATURES.values())]
    return [
        f"{record.__name__}.{field}"
        for record in records_in(root)
        for field in record.model_fields
        if not any(
            issubclass(record, owner) and field in fields for table in declared for owner, fields in table.items()
        )
    ]


def test_every_field_belongs_to_a_feature():
    assert len(records_in(Scheduling)) >= 12 and strays(Scheduling) == []


def test_a_new_field_would_be_noticed():
    class SizedTask(Task):
        volume: int = 1

    class Plant(Scheduling):
        tasks: list[SizedTask]

    assert strays(Plant) == ["SizedTask.volume"]


@pytest.mark.parametrize("name", FEATURES)
def test_a_feature_is_seen_in_its_own_samples_and_the_check_knows_it(name):
    assert features_of(tiny_shop([name], random.Random(0))) == [*FEATURES[name].builds_on, name]
    assert name in {feature for feature, _ in RULES}.union(FEATURES_IN_THE_PLAN)


def test_each_measure_has_its_feature_and_its_weight_in_the_engine():
    assert {measure.feature for measure in MEASURES.values()} <= {None, *FEATURES}
    assert MeasureWeights.fields == tuple(
        name for name, one in MEASURES.items() if one.feature in (None, *PLACED_FEATURES)
    )


@pytest.fixture
def with_ovens(monkeypatch):
    """Reads a shop that uses a feature of which nothing else has heard."""
    monkeypatch.setitem(FEATURES, "ovens", Feature({}, lambda shop: shop.name == "ovens", lambda sample: None))
    return lambda **fields: taktik.read(SHOP | {"name": "ovens"} | fields)


def test_every_solver_declines_a_new_feature(with_ovens):
    for solver in taktik.registry().solvers("scheduling"):
        with pytest.raises(taktik.DeclinedError, match="ovens"):
            taktik.solve(with_ovens(), solver.name)
    with pytest.raises(taktik.InputError, match="ovens"):
        place(with_ovens(), "ab")
    with pytest.raises(taktik.InputError, match="ovens"):
        best_priorities(with_ovens())


def test_nothing_is_proved_of_a_new_feature(with_ovens):
    known, new = taktik.read(SHOP), with_ovens()
    assert (PROBLEM.lower_bound(known), PROBLEM.later_bounds(known), PROBLEM.objective_step(known)) == (10, (9,), 1)
    assert (PROBLEM.lower_bound(new), PROBLEM.later_bounds(new), PROBLEM.objective_step(new)) == (None, (), None)
    assert bottlenecks_of(known) and earliest_of(known).end.any() and least_setups(known).at_all.any()
    assert not (bottlenecks_of(new) or earliest_of(new).end.any() or least_setups(new).at_all.any())
    assert latest_useful_ends(known, (10,)).max() == 10 < safe_horizon(known) < last_tick(known)
    assert latest_useful_ends(new, (10,)).min() == safe_horizon(new) == last_tick(new)


def test_no_shortcut_calls_a_new_feature_infeasible_or_late(with_ovens):
    overdue = {"jobs": [{"name": "J", "deadline": 2, "due": 1}]}
    assert PROBLEM.infeasibility(taktik.read(SHOP | overdue)) and PROBLEM.infeasibility(with_ovens(**overdue)) is None
    assert Trials(with_ovens(**overdue), run=None).verdict([], 1) == "open"
    plan = taktik.solve(SHOP, "dispatch").solution
    assert PROBLEM.explain(taktik.read(SHOP), plan, "J").data["jobs"][0]["late_even_alone"]
    assert not PROBLEM.explain(with_ovens(), plan, "J").data["jobs"][0]["late_even_alone"]
