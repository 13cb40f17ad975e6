import pytest

import taktik
from taktik_fleet import Fleet, Job, Roster

PALLETS = Fleet(periods=4, jobs=[Job(name="pallets", demand=13, capacity={1: 1, 4: 6})])


def roster(*rows):
    return {"teams": [dict(zip(("period", "job", "size", "count"), row, strict=True)) for row in rows]}


def test_team_of_an_unlisted_size_counts_but_produces_nothing():
    assert taktik.check(PALLETS, roster((1, "pallets", 4, 3), (1, "pallets", 2, 1))) == 14


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ((1, "pallets", 4, 2), "'pallets' produces 12, short of its demand of 13"),
        ((0, "pallets", 4, 3), "numbered from 1 to 4"),
        ((5, "pallets", 4, 3), "numbered from 1 to 4"),
        ((1, "boxes", 4, 3), "no job 'boxes'"),
        ((1, "pallets", 0, 3), "no robots"),
    ],
)
def test_check_names_the_broken_rule(row, message):
    with pytest.raises(taktik.InvalidSolutionError, match=message):
        taktik.check(PALLETS, roster(row))


@pytest.mark.parametrize(
    ("periods", "demand", "capacity", "message"),
    [
        (0, 1, {"1": 1}, "periods: there must be from 1"),
        (2, -1, {"1": 1}, "'a' > demand"),
        (2, 1.5, {"1": 1}, "'a' > demand"),
        (2, 1, {"1": -1}, "'a' > capacity"),
        *((2, 1, {size: 1}, "'a' > capacity.*team size must be") for size in ("0", "-1", "1.5", "two", "04", "1001")),
    ],
)
def test_bad_input_has_place_and_cause(periods, demand, capacity, message):
    job = {"name": "a", "demand": demand, "capacity": capacity}
    with pytest.raises(taktik.InputError, match=message):
        taktik.read({"problem": "fleet", "periods": periods, "jobs": [job]})


@pytest.mark.parametrize("capacity", [{}, {3: 0}])
def test_job_without_a_productive_team_is_infeasible_only_if_it_has_demand(capacity):
    result = taktik.solve(Fleet(periods=2, jobs=[Job(name="crates", demand=1, capacity=capacity)]))
    assert result.status == "infeasible"
    assert "'crates'" in result.reason
    result = taktik.solve(Fleet(periods=2, jobs=[Job(name="crates", demand=0, capacity=capacity)]))
    assert (result.status, result.objective, result.solution.teams) == ("optimal", 0, [])


def test_description_groups_identical_periods():
    plan = Roster.parse(roster((1, "pallets", 4, 1), (2, "pallets", 4, 1), (4, "pallets", 1, 2)))
    description = taktik.registry().problem("fleet").describe(PALLETS, plan)
    _, periods, jobs = description.tables
    assert periods.rows == [
        ["1-2", 4, 1.0, "pallets: 1 team of 4"],
        ["4", 2, 0.5, "pallets: 2 teams of 1"],
        ["3", 0, 0.0, "none"],
    ]
    assert jobs.rows == [["pallets", 13, 14, 1, 10]]
    assert ("utilisation", "62.5%") in description.facts
