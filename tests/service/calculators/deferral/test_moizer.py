"""Moizer, Farrar and Hyde (2017): break-even survival, and for whom deferral is worthwhile."""

import csv
import math
from itertools import product

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from scipy.integrate import quad

from tests.requests import example, run
from tests.tables import de_moivre

BREAK_EVEN = {
    0.104: [8.679, 8.529, 8.383],
    0.058: [14.670, 14.430, 14.196],
    0.05: [16.679, 16.412, 16.150],
    0.04: [20.137, 19.824, 19.517],
    0.03: [25.438, 25.061, 24.690],
}
SEXES, PERIODS, YEARS = ("male", "female"), (2, 4, 6), range(2016, 2057)


def needed(**changes):
    rows = run("deferral/break-even", example("break-even", **changes))["rows"]
    return {(row["accrual_rate"], row["deferral_years"]): row["break_even_years"] for row in rows}


def test_the_break_even_table():
    expected = [years for row in BREAK_EVEN.values() for years in row]
    assert list(needed().values()) == pytest.approx(expected, abs=0.001)


def test_yearly_compounding_adds_a_few_weeks():
    continuous, yearly = needed(), needed(compounding="yearly")
    added = [round(yearly[case] - continuous[case], 2) for case in continuous]
    assert (min(added), max(added)) == (0.02, 0.14)


@pytest.mark.parametrize("gap", [0, 1e-300, 1e-15, -1e-12, 1e-9])
def test_growth_equal_to_interest_needs_one_over_the_rate(gap):
    for (rate, _), years in needed(interest_rate=0.02, pension_growth=0.02 + gap).items():
        assert years == pytest.approx(1 / rate, rel=1e-6)


@pytest.mark.parametrize(("growth", "interest", "extra"), [(0.03, 0.01, 0.02), (0, 0.02, 0)])
def test_at_break_even_both_streams_are_worth_the_same(growth, interest, extra):
    changes = {"pension_growth": growth, "interest_rate": interest, "extra_pension_growth": extra}
    years = needed(**changes)[0.058, 4]
    forgone = quad(lambda t: math.exp(growth * t + interest * (4 - t)), 0, 4)[0]
    gained = quad(lambda t: 0.232 * math.exp(growth * 4 + (extra - interest) * t), 0, years)[0]
    assert gained == pytest.approx(forgone)


def test_an_extra_pension_worth_less_than_the_interest_never_breaks_even():
    body = example("break-even", accrual_rate=0.04, pension_growth=0, interest_rate=0.05)
    answer = run("deferral/break-even", body)
    assert {(row["break_even_years"], row["chance"]) for row in answer["rows"]} == {(None, 0)}
    assert "never" in answer["summary"]


def test_the_chance_of_breaking_even():
    body = {
        "accrual_rate": 0.1,
        "deferral_years": 5,
        "pension_age": 60,
        "life_table": de_moivre(100),
    }
    (row,) = run("deferral/break-even", body)["rows"]
    assert (row["break_even_age"], row["life_expectancy_at_claim"]) == pytest.approx((75, 17.5))
    assert (row["chance"], row["chance_after_claim"]) == pytest.approx((25 / 40, 25 / 35))


@pytest.fixture(scope="module")
def principal(official_data):
    """The 2012-based cohort life expectancies, by sex, age and the year of reaching it."""
    book = CalamineWorkbook.from_path(official_data / "uk" / "uk_ex_principal_2012based.xls")
    found = {}
    for sex in SEXES:
        (name,) = (n for n in book.sheet_names if n.lower().startswith(sex) and "ohort" in n)
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        heading = next(row for row in rows if 2016 in row)
        for row in rows:
            if isinstance(row[0], float):
                found |= {(sex, row[0], year): row[place] for place, year in enumerate(heading)}
    return found


def projected_expectancy(folder, variant, improvement):
    """From the 2014-based rates, which are at half ages. The variants stop in 2038."""
    with (folder / f"uk_qx_{variant}_2014based.csv").open(encoding="latin-1") as file:
        rows = [row for row in csv.reader(file) if len(row) > 2 and row[1].strip().isdigit()]
    rates = {
        (SEXES[int(row[0]) - 1], int(row[1])): [float(cell) / 1e5 for cell in row[2:] if cell]
        for row in rows
    }

    def rate(sex, age, year):
        held = rates[sex, age]
        beyond = max(year - 2014 - len(held) + 1, 0)
        return held[year - 2014 - beyond] * (1 - improvement) ** beyond

    def expectancy(sex, age, year):
        deaths = [
            math.sqrt(rate(sex, age + t - 1, year + t) * rate(sex, age + t, year + t))
            for t in range(125 - age)
        ]
        return 0.5 + np.cumprod(1 - np.array(deaths)).sum()

    return expectancy


def pension_age(sex, year):
    if sex == "female" and year < 2018:
        return year - 1953
    return 65 + (year >= 2020) + (year >= 2028) + (year >= 2046)


def worthwhile(expectancy, *, at_claim=True):
    """By rate, the cases in which life expectancy is above the break-even survival."""
    left = {}
    for sex, period, year in product(SEXES, PERIODS, YEARS):
        age = pension_age(sex, year)
        left[sex, period, year] = (
            expectancy(sex, age + period, year + period)
            if at_claim
            else expectancy(sex, age, year) - period
        )
    years = needed()
    return {
        rate: {case for case in left if left[case] > years[rate, case[1]]} for rate in BREAK_EVEN
    }


def cohorts(sex, period):
    return {(sex, period, year) for year in YEARS}


def test_the_papers_life_expectancies(principal):
    assert [principal[sex, 65, 2016] for sex in SEXES] == [21.8, 24.4]
    for sex, year in product(SEXES, (2016, 2026, 2036, 2046)):
        assert round(principal[sex, 65, year + 10] - principal[sex, 65, year], 1) in (1.1, 1.2)


@pytest.mark.parametrize("at_claim", [True, False])
def test_who_gains_on_the_principal_projection(principal, at_claim):
    gains = worthwhile(lambda *key: principal[key], at_claim=at_claim)
    assert len(gains[0.104]) == len(gains[0.058]) == 246
    assert len(gains[0.05]) >= 0.9 * 246
    assert cohorts("female", 2) <= gains[0.04]
    assert not cohorts("male", 6) & gains[0.04]
    assert not gains[0.03]


def test_who_gains_on_stand_ins_for_the_variants(principal, official_data):
    middle = projected_expectancy(official_data / "uk", "principal", 0)

    def stand_in(variant, improvement):
        moved = projected_expectancy(official_data / "uk", variant, improvement)
        return worthwhile(lambda *key: principal[key] + moved(*key) - middle(*key))

    high, low = stand_in("high", 0.024), stand_in("low", 0)
    assert {len(gains[rate]) for gains in (high, low) for rate in (0.104, 0.058)} == {246}
    assert {sex for sex, _, _ in low[0.04]} == {"female"}
    assert (
        cohorts("male", 2).union(*(cohorts("female", period) for period in PERIODS)) <= high[0.04]
    )
    assert not low[0.03]
