"""Dagpunar (2018) on the table that he cites. docs/calculator-papers.md explains the misprints."""

import numpy as np
import pytest

from actuarial.annuities import AnnuityTerms
from actuarial.life import Life
from benchmarks.published import DAGPUNAR_TABLE_1
from tests.requests import run
from tests.tables import inline, ons_2013_15


@pytest.fixture(scope="module")
def ons(official_data):
    return ons_2013_15(official_data)


@pytest.fixture(scope="module")
def man(ons):
    return {"life_table": inline(ons["male"]["qx"]), "pension_age": 65}


@pytest.fixture(scope="module")
def couple(ons, man):
    return man | {"partner": {"age": 63, "life_table": inline(ons["female"]["qx"])}}


def column(body, name="accrual_rate"):
    return [100 * row[name] for row in run("deferral/fair-rates", body)["rows"]]


@pytest.mark.parametrize(("net_rate", "printed"), DAGPUNAR_TABLE_1.items())
def test_table_1(man, net_rate, printed):
    ours = column(man | {"net_discount_rate": net_rate, "max_years": 11})
    if net_rate == 0.03:
        assert ours.pop() == pytest.approx(31.39, abs=0.1)  # Printed as 31.7.
    assert ours == pytest.approx(printed[: len(ours)], abs=0.13)


@pytest.mark.parametrize(("net_rate", "printed"), DAGPUNAR_TABLE_1.items())
def test_table_1_has_its_printed_digits_by_the_trapezium_rule_to_age_100(ons, net_rate, printed):
    """That rule is the mean of a yearly annuity in advance and one in arrears."""
    life = Life.aged(65, np.array(ons["male"]["qx"]), 0)

    def stream(years):
        terms = (AnnuityTerms(when, 1, years, 35 - years) for when in ("advance", "arrears"))
        return np.mean([one.value(life.survival, life.knots, np.expm1(net_rate)) for one in terms])

    ours = [
        100 * stream(0) * life.survival(years) * np.exp(-net_rate * years) / stream(years) ** 2
        for years in range(12)
    ]
    assert ours == pytest.approx([*printed[:-1], 31.45] if net_rate == 0.03 else printed, abs=0.051)


def test_the_first_two_years_awards_when_uprating_beats_discounting(man):
    none, first, second = column(
        man | {"net_discount_rate": -0.01, "max_years": 2}, "cumulative_accrual"
    )
    assert (none, first, second - first) == pytest.approx((0, 5.05, 5.6), abs=0.05)


def test_section_6(man):
    part_way = man | {"already_deferred": {"years": 2, "accrual_rate": 0.104}, "max_years": 5}
    # The third is printed as 9.08.
    assert column(part_way) == pytest.approx([10.4, 10.4, 7.15, 7.95, 8.885, 9.97], abs=0.01)
    rows = run("deferral/pension-years", man | {"accrual_rate": 0.104, "max_years": 2})["rows"]
    assert [row["expected_pension_years"] for row in rows] == pytest.approx(
        [18.45, 19.28, 19.90], abs=0.01
    )


@pytest.mark.parametrize(
    ("sex", "age", "rate", "best", "gain", "ends", "gain_tolerance"),
    [
        ("male", 65, 0.104, 5.03, 2.25, 10.51, 0.02),
        ("male", 65, 0.058, 0.68, 0.024, 1.36, 0.01),
        ("female", 65, 0.058, None, 0.21, 3.99, 0.02),
        ("female", 64, 0.058, None, 0.31, 4.91, 0.02),
        ("female", 63, 0.058, None, 0.44, 5.83, 0.02),
        ("female", 60, 0.104, 8.43, 6.66, None, 0.02),
        ("female", 63, 0.104, 7.09, 4.67, None, 0.02),
    ],
)
def test_the_best_deferral_at_a_statutory_rate(
    ons, sex, age, rate, best, gain, ends, gain_tolerance
):
    body = {"life_table": inline(ons[sex]["qx"]), "pension_age": age, "accrual_rate": rate}
    answer = run("deferral/pension-years", body)
    assert answer["best_gain"] == pytest.approx(gain, abs=gain_tolerance)
    for name, expected in (("best_years", best), ("gain_ends_at_years", ends)):
        assert expected is None or answer[name] == pytest.approx(expected, abs=0.1)


def test_the_couples_years_to_the_second_death(couple):
    values = column(couple | {"step_years": 5}, "annuity_value")
    assert values == pytest.approx([2566.5, 2115.6, 1687.8], abs=2)


@pytest.mark.parametrize(
    ("start", "lump_sum", "method", "expected"),
    [
        (2, True, "yearly_steps", [5.067, 5.959, 7.091, 8.501, 10.306]),
        (2, False, "yearly_steps", [5.067, 5.959, 7.091, 8.551, 10.467]),
        (0, True, "yearly_steps", [3.896, 4.492, 5.216, 6.094, 7.160, 8.447]),
        (0, False, "yearly_steps", [3.896, 4.534, 5.332, 6.345, 7.652, 9.366]),
        (2, True, "exact", [5.067, 5.979, 7.144, 8.625, 10.533]),
        (0, True, "exact", [3.896, 4.511, 5.266, 6.197, 7.352, 8.792]),
    ],
)
def test_the_couples_rates_match_a_separate_recomputation(
    couple, start, lump_sum, method, expected
):
    so_far = {"years": start, "accrual_rate": 0.104} if start else None
    body = couple | {"already_deferred": so_far, "lump_sum": lump_sum, "method": method}
    ours = column(body)[start::2]
    assert ours[:-1] == pytest.approx(expected[:-1], abs=0.02)
    assert ours[-1] == pytest.approx(expected[-1], abs=0.05)


def test_with_the_lump_sum_the_couples_accrual_is_the_years_deferred_over_m(couple):
    rows = run("deferral/fair-rates", couple | {"lump_sum": True})["rows"]
    for row in rows:
        assert row["cumulative_accrual"] == pytest.approx(
            row["years"] / row["annuity_value"], abs=1e-6
        )
    accruals = [rows[5]["cumulative_accrual"], rows[10]["cumulative_accrual"]]
    assert accruals == pytest.approx([0.2363, 0.5925], abs=0.0005)
