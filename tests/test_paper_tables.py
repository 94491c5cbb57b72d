"""The paper omits several inputs, so its tables can be held in shape and size only."""

import pytest

from benchmarks import paper_tables
from benchmarks.paper_tables import CLOSEST, objectives, premiums, run_seeds

SEEDS = range(4)


@pytest.fixture(scope="module")
def base():
    return run_seeds({}, seeds=SEEDS)


def test_table_9(base):
    at_65, *between, at_70 = ours = objectives(base)
    assert max(between) < at_65 < at_70
    assert 65 + ours.index(min(ours)) in (67, 68, 69)
    assert 0.2807 / 3 < at_65 < 0.2807 * 3
    assert 2.1702 / 3 < at_70 < 2.1702 * 3


def test_table_10_is_wealth_after_35_years_and_falls_with_long_deferral(base):
    means = [
        sum(o.terminal_wealth.at_horizon.mean for o in age) / len(age) / 10_000 for age in base
    ]
    assert 2290 < means[0] < 2900  # The range of an independent implementation.
    assert means[0] > means[3] > means[4] > means[5]


def test_table_11_is_worse_at_every_age(base):
    cash = objectives(run_seeds(paper_tables.CASH_HEAVY, seeds=SEEDS))
    assert all(ours > usual for ours, usual in zip(cash, objectives(base), strict=True))


def test_table_15_leaves_65_unchanged_and_is_no_worse_elsewhere(base):
    reformed = objectives(run_seeds(paper_tables.SURVIVOR_REFORM, seeds=SEEDS))
    usual = objectives(base)
    assert reformed[0] == usual[0]
    assert all(after <= before + 1e-12 for after, before in zip(reformed, usual, strict=True))
    assert reformed[5] < usual[5]


def closest_over(paper, changes):
    runs = run_seeds(changes | {"simulation.paths": 30_000}, CLOSEST, seeds=[0])
    return runs, [ours / theirs for ours, theirs in zip(objectives(runs), paper, strict=True)]


def test_the_closest_reading_is_within_a_factor_of_two_of_table_9_and_buys_as_the_paper_does():
    runs, ratios = closest_over(paper_tables.TABLE_9, {})
    assert all(0.5 < ratio < 2 for ratio in ratios)
    assert min(runs, key=lambda age: age[0].objective)[0].claim_ages == [68, 68]
    assert [premium > 0 for premium in premiums(runs, "term_life")] == [False] * 3 + [True] * 3
    assert premiums(runs, "life_annuity")[0] < 0.1 * 1552  # A tenth of the savings.


def test_it_is_within_a_factor_of_two_of_table_11_which_it_was_not_fitted_to():
    _, ratios = closest_over(paper_tables.TABLE_11, paper_tables.CASH_HEAVY)
    assert all(0.5 < ratio < 2 for ratio in ratios)


def test_it_is_near_table_15_except_at_68_and_69():
    # Those two are far below the paper's, as docs/household-paper.md says. The others are held to
    # the ratios of the run in which the reading was found, within the sampling error of both.
    _, ratios = closest_over(paper_tables.TABLE_15, paper_tables.SURVIVOR_REFORM)
    assert [*ratios[:3], ratios[5]] == pytest.approx([0.97, 0.48, 0.75, 1.84], rel=0.1)
