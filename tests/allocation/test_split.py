from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from taktik_allocation.split import continuous_split, whole_split

SUMS = st.lists(st.tuples(st.integers(0, 20), st.integers(0, 60)), min_size=1, max_size=4)


def test_continuous_shares_finish_together():
    # 1 + 12 / 3 = 3 + 2 / 1 = 5
    makespan, shares = continuous_split(np.array([1.0, 3.0]), np.array([12.0, 2.0]), 4)
    assert makespan == pytest.approx(5)
    assert shares == pytest.approx([3, 1])


def test_a_machine_without_scalable_time_gets_no_share():
    makespan, shares = continuous_split(np.array([9.0, 1.0]), np.array([0.0, 8.0]), 4)
    assert makespan == 9
    assert shares == pytest.approx([0, 4])


@given(SUMS, st.integers(0, 7))
def test_the_whole_split_is_the_best_of_all(sums, extra):
    fixed, scalable = np.array(sums, float).T
    units = len(sums) + extra
    splits = [held for held in product(range(1, extra + 2), repeat=len(sums)) if sum(held) <= units]
    held = whole_split(fixed, scalable, units)
    assert held.min() >= 1 and held.sum() <= units
    assert (fixed + scalable / held).max() == pytest.approx((fixed + scalable / splits).max(axis=1).min())


@pytest.mark.parametrize("size", [1e-300, 1, 1e15])
def test_a_quadrillion_units_go_in_proportion_to_the_work(size):
    held = whole_split(np.zeros(3), size * np.array([0.1, 0.2, 0.7]), 10**15)
    assert held.sum() <= 10**15
    assert held == pytest.approx([1e14, 2e14, 7e14], rel=1e-9)
