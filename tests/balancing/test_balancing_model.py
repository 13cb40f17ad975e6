import pytest

import taktik
from taktik_balancing import Balancing, Item

PAIR = Balancing(machines=2, items=[Item(name="a", size=0.6, count=3), Item(name="b", size=1)])


def placed(*rows):
    return {"placements": [dict(zip(("item", "machine", "count"), row, strict=True)) for row in rows]}


def test_decimal_loads_are_exact():
    assert taktik.check(PAIR, placed(("a", 1, 3), ("b", 2, 1))) == 1.8


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("a", 1, 3)], "'b' is placed 0 times, but its count is 1"),
        ([("a", 1, 3), ("a", 2, 1), ("b", 2, 1)], "'a' is placed 4 times"),
        ([("a", 0, 3), ("b", 2, 1)], "numbered from 1 to 2"),
        ([("a", 3, 3), ("b", 2, 1)], "numbered from 1 to 2"),
        ([("c", 1, 1)], "no item 'c'"),
    ],
)
def test_check_names_the_broken_rule(rows, message):
    with pytest.raises(taktik.InvalidSolutionError, match=message):
        taktik.check(PAIR, placed(*rows))


def test_negative_count_cannot_offset_another():
    with pytest.raises(taktik.TaktikError, match="whole number"):
        taktik.check(PAIR, placed(("a", 1, 4), ("a", 2, -1), ("b", 2, 1)))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"machines": 0}, "machines: there must be from 1"),
        ({"machines": 2.5}, "whole number"),
        ({"items": [{"name": "a", "size": -1}]}, "'a' > size"),
        ({"items": [{"name": "a", "size": 1, "count": -1}]}, "'a' > count"),
        ({"items": [{"name": "a", "size": 1, "count": 1.5}]}, "'a' > count"),
        ({"items": [{"name": "a", "size": 1}] * 2}, "used twice"),
    ],
)
def test_bad_input_has_place_and_cause(fields, message):
    with pytest.raises(taktik.InputError, match=message):
        taktik.read({"problem": "balancing", "machines": 2, "items": [], **fields})


def test_further_decimals_are_rounded_with_a_warning():
    with pytest.warns(taktik.TaktikWarning):
        instance = Balancing(machines=1, items=[Item(name="a", size=0.1234567, count=2)])
    assert taktik.solve(instance).objective == 0.246914


def test_description_sums_each_machine():
    problem = taktik.registry().problem("balancing")
    description = problem.describe(PAIR, problem.solution_model.parse(placed(("a", 2, 2), ("a", 1, 1), ("b", 1, 1))))
    assert description.tables[1].rows == [[1, 1.6, 1.0, "b, a"], [2, 1.2, 0.75, "2 × a"]]
