import csv
from datetime import date, timedelta

import pytest

from actuarial.deferral.uk import pension_date
from tests.requests import run

BORN = {"new": "1958-01-01", "basic": "1950-01-01"}


def uk(birth_date, sex="male", **more):
    return run("deferral/uk", {"birth_date": birth_date, "sex": sex} | more)


def official(folder, name):
    with (folder / "uk" / name).open() as file:
        return list(csv.DictReader(file))


def test_the_official_worked_examples(official_data):
    """They round inconsistently, and cut yearly amounts to the pound."""
    examples = official(official_data, "deferral_worked_examples.csv")
    assert len(examples) == 7
    for row in examples:
        weekly, weeks = float(row["weekly_pension_gbp"]), int(row["weeks_deferred"])
        extra = uk(BORN[row["scheme"]], weekly_pension=weekly, weeks_deferred=weeks)
        ours = extra[f"extra_{row['per']}ly_pension"]
        assert ours == pytest.approx(float(row["unrounded_by_rule_gbp"]), abs=1e-4)
        if row["per"] == "year":
            assert int(ours) == int(row["published_extra_gbp"])
        else:
            pence = 0.05 if row["scheme"] == "new" else 0.01
            assert ours == pytest.approx(float(row["published_extra_gbp"]), abs=pence)


def test_the_default_pension_is_the_latest_full_rate(official_data):
    latest = official(official_data, "state_pension_weekly_rates.csv")[-1]
    for scheme, born in BORN.items():
        assert uk(born)["weekly_pension"] == float(latest[f"full_{scheme}_gbp"])


def test_every_birth_date_gets_the_official_pension_date(official_data):
    checked = 0
    for band in official(official_data, "state_pension_age.csv"):
        born = date.fromisoformat(band["born_from"] or "1948-01-01")
        while born <= date.fromisoformat(band["born_to"] or "1980-12-31"):
            for sex in ("male", "female") if band["sex"] == "both" else (band["sex"],):
                due, checked = pension_date(born, sex), checked + 1
                if band["fixed_pension_date"]:
                    assert due.isoformat() == band["fixed_pension_date"]
                elif born.day <= 28:
                    months = 12 * (due.year - born.year) + due.month - born.month
                    assert divmod(months, 12) == (int(band["age_years"]), int(band["age_months"]))
                    assert due.day == born.day
            born += timedelta(days=1)
    assert checked == 2 * (date(1981, 1, 1) - date(1948, 1, 1)).days


@pytest.mark.parametrize(
    ("born", "due"),
    [
        ("1956-02-29", "2022-03-01"),
        ("1980-02-29", "2048-02-29"),
        ("1960-07-31", "2026-11-30"),
        ("1960-12-31", "2027-09-30"),
    ],
)
def test_birthdays_that_the_pension_month_lacks(born, due):
    assert uk(born)["pension_date"] == due


@pytest.mark.parametrize(("sex", "year"), [("male", 1951), ("female", 1953)])
def test_the_scheme_changes_with_the_6th_of_april(sex, year):
    assert [uk(f"{year}-04-0{day}", sex)["scheme"] for day in (5, 6)] == ["old", "new"]


@pytest.mark.parametrize(("scheme", "minimum"), [("basic", 5), ("new", 9)])
def test_every_week_counts_once_the_minimum_is_reached(scheme, minimum):
    answers = [uk(BORN[scheme], weeks_deferred=minimum + more) for more in (-1, 0, 1)]
    assert [item["increment"] for item in answers] == pytest.approx(
        [0, 0.01, 0.01 + 0.01 / minimum]
    )
    assert "earns nothing" in answers[0]["warnings"][0]


def test_a_claim_date_counts_whole_weeks():
    assert uk("1958-01-01", claim_date="2024-03-10")["weeks_deferred"] == 9


def test_only_the_old_scheme_has_a_lump_sum_and_only_after_a_year():
    def lump_sum(scheme, weeks):
        return uk(BORN[scheme], weeks_deferred=weeks, bank_rate=0.005)["lump_sum"]

    assert [lump_sum("basic", 51), lump_sum("new", 520)] == [None, None]
    assert lump_sum("basic", 52) > 52 * 184.90


def test_the_lump_sum_rolls_up_week_by_week():
    accrued = 0
    for pension in [100] * 52 + [103] * 52:
        accrued = (accrued + pension) * 1.065 ** (1 / 52)
    terms = {"weekly_pension": 103, "pension_growth": 0.03, "bank_rate": 0.045}
    answer = uk(BORN["basic"], weeks_deferred=104, **terms)
    assert (answer["lump_sum"], answer["pension_forgone"]) == pytest.approx((accrued, 52 * 203))
