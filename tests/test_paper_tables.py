"""The paper omits several inputs, so its tables can be held in shape and size only."""

import pytest

from benchmarks import paper_tables
from benchmarks.paper_tables import objectives, run_seeds


@pytest.fixture(scope="module")
def base():
    return run_seeds({})


def test_table_9(base):
    at_65, *between, at_70 = ours = objectives(base)
    assert max(between) < at_65 < at_70
    assert 65 + ours.index(min(ours)) in (67, 68, 69)
    assert 0.2807 / 3 < at_65 < 0.2807 * 3
    assert 2.1702 / 3 < at_70 < 2.1702 * 3


def test_table_10_is_wealth_after_35_years_and_falls_with_long_deferral(base):
    means = [sum(o.terminal_wealth.at_horizon.mean for o in age) / 10 / 10_000 for age in base]
    assert 2290 < means[0] < 2900  # The range of an independent implementation.
    assert means[0] > means[3] > means[4] > means[5]


def test_table_11_is_worse_at_every_age(base):
    cash = objectives(run_seeds(paper_tables.CASH_HEAVY))
    assert all(ours > usual for ours, usual in zip(cash, objectives(base), strict=True))


def test_table_15_leaves_65_unchanged_and_is_no_worse_elsewhere(base):
    reformed, usual = objectives(run_seeds(paper_tables.SURVIVOR_REFORM)), objectives(base)
    assert reformed[0] == usual[0]
    assert all(after <= before + 1e-12 for after, before in zip(reformed, usual, strict=True))
    assert reformed[5] < usual[5]
