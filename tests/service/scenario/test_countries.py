"""Each country's rules, against pensions and taxes that are worked out here."""

import numpy as np
import pytest

from tests.households import NO_SLIDE, evaluate, man, woman, yearly
from tests.requests import example, on_few_paths, optimize, scenario

YEARS = np.arange(1, 13)
JAPAN = {"rules": "japan-2026", "slide": NO_SLIDE}
JAPAN_GROSS = JAPAN | {"taxation": "none"}
HEALTH_FLAT, HEALTH_RATE = 47_600 + 17_600 + 1_873, 0.0751 + 0.0280 + 0.0027
# A wife of 65 has this with her basic pension, if her husband was an employee for twenty years.
TRANSFER = 243_800 * 0.067


def japan(people, claim_ages, rules=JAPAN, **more):
    return yearly(evaluate(people, claim_ages, public_pension=rules, **more), "pension")


def test_japan_2026_runs_from_76_percent_at_60_to_184_percent_at_75():
    assert japan([man(60)], [60], JAPAN_GROSS)[0] == pytest.approx(800_000 * 0.76)
    assert japan([man(70)], [75], JAPAN_GROSS)[4:6] == pytest.approx([0, 800_000 * 1.84])


def test_a_widow_of_an_earlier_cohorts_early_claimer_gets_three_quarters_of_the_full_pension():
    his = man(70, 600_000, 1_050_000, claimed_at=60)
    pension = japan([his, woman(65)], [60, 65], JAPAN_GROSS, years_lived=[1, 12])
    assert pension[:2] - TRANSFER == pytest.approx([2_450_000, 800_000 + 0.75 * 1_050_000 / 0.7])


def test_someone_past_pension_age_is_told_that_they_count_as_deferring():
    answer = evaluate([OLD], [76], public_pension={"rules": "uk-2026"}, **POUNDS)
    assert any("has added 114% to the pension" in warning for warning in answer["warnings"])


def test_japan_2026_defers_each_tier_by_itself_until_widowhood_stops_both():
    people, plan = [man(65, 8e5, 16e5), woman(65, 8e5, 2e5)], {"employee_claim_ages": [67, 75]}
    pension = japan(people, [65, 72], JAPAN_GROSS, plan=plan, years_lived=[6, 12])
    widowed = 8e5 * 1.504 + TRANSFER + 0.75 * 16e5
    assert pension == pytest.approx([8e5] * 2 + [8e5 + 16e5 * 1.168] * 4 + [widowed] * 6)


def test_japan_2026_tax_on_a_middling_pension():
    # Income is 900,000, which earns 20% off the flat health premiums and pays no income tax.
    premiums = 0.8 * HEALTH_FLAT + HEALTH_RATE * 470_000 + 1.2 * 74_700
    resident = 0.1 * (900_000 - premiums - 430_000) - 2_500 + 5_000
    assert japan([man(65, 2e6)], [65])[0] == pytest.approx(2e6 - premiums - resident)


def test_japan_2026_tax_rises_when_the_temporary_deduction_ends():
    income = 0.75 * 3.6e6 - 275_000
    premiums = 53_300 + 1_300 + (0.0988 + 0.0026) * (income - 430_000) + 1.5 * 74_700
    resident = 0.1 * (income - premiums - 430_000) - 2_500 + 5_000
    national = 0.05 * 1.021 * (income - premiums - np.array([1_040_000, 1_040_000, 620_000]))
    pension = japan([man(76, 3.6e6, claimed_at=65)], [65])
    assert pension[:3] == pytest.approx(3.6e6 - premiums - resident - national)


def test_japan_2026_exempts_a_couple_up_to_2_11_million():
    health = 2 * 0.5 * HEALTH_FLAT + HEALTH_RATE * (1_010_000 - 430_000)
    care = (0.685 + 0.485) * 74_700
    exempt, taxed = (
        japan([man(65, his), woman(65, 847_300)], [65, 65])[0] for his in (211e4, 212e4)
    )
    support = 12 * 5_620 * (926_500 - 847_300) / 100_000
    assert exempt == pytest.approx(2_110_000 + 847_300 + support - health - care)
    assert taxed < exempt - 50_000


def test_japan_2026_counts_a_second_pensioner_in_the_health_relief():
    # Tested incomes of 350,000 and 150,000 are within 430,000 + 100,000, so 70% is taken off.
    health = 2 * 0.3 * HEALTH_FLAT + HEALTH_RATE * (500_000 - 430_000)
    pension = japan([man(65, 16e5), woman(65, 14e5)], [65, 65])[0]
    assert pension == pytest.approx(30e5 - health - 2 * 0.685 * 74_700)


NEW = woman(66, 12_000, 1_000, birth_date="1960-03-10")
OLD = man(76, 9_000, 4_000, birth_date="1950-05-20")
POUNDS = {"initial_wealth": 500_000, "living_cost": 20_000}


def uk(people, claim_ages, rules=None, **more):
    rules = {"rules": "uk-2026", "triple_lock": False} | (rules or {})
    return yearly(evaluate(people, claim_ages, public_pension=rules, **POUNDS, **more), "pension")


def after_uk_tax(income, index=1.0):
    """From the allowance and its withdrawal, as the law words it."""
    real = np.asarray(income) / index
    allowance = np.clip(12_570 - (real - 100_000) / 2, 0, 12_570)
    taxable = np.maximum(real - allowance, 0)
    basic, additional = np.minimum(taxable, 37_700), np.maximum(taxable - 125_140, 0)
    return income - index * (0.2 * basic + 0.4 * (taxable - basic - additional) + 0.45 * additional)


def test_the_uks_extra_pension_follows_prices_and_the_rest_the_triple_lock():
    lock = {"triple_lock": True, "real_earnings_growth": 0}
    pension = uk([NEW], [68], lock, inflation={"rate": 0.01, "volatility": 0})
    prices, locked = 1.01**YEARS, 1.025**YEARS
    extra = 104 / 9 / 100 * (12_000 * (1.025 / 1.01) ** 2 + 1_000)
    gross = (12_000 * locked + (1_000 + extra) * prices) * (YEARS > 2)
    assert pension == pytest.approx(after_uk_tax(gross, 1.01 ** np.maximum(YEARS - 4, 0)))


@pytest.mark.parametrize("other", [30_000, 60_000, 100_000, 150_000])
def test_uk_income_tax_in_every_band(other):
    flows = [{"name": "firm", "kind": "income", "amount": other, "taxable": True}]
    assert uk([NEW], [66], cash_flows=flows)[0] + other == pytest.approx(
        after_uk_tax(13_000 + other)
    )


def test_a_uk_widow_inherits_the_old_schemes_extra_pension():
    increment = 2 * 52 / 5 / 100
    received = {
        "basic_pension": 9_000 * (1 + increment),
        "employee_pension": 4_000 * (1 + increment),
    }
    pension = uk([OLD | received | {"claimed_at": 67}, NEW], [67, 66], years_lived=[2, 12])
    together = after_uk_tax(13_000 * (1 + increment)) + after_uk_tax(13_000)
    alone = after_uk_tax(13_000 + 2_000 + increment * (9_000 + 2_000))
    assert pension == pytest.approx([together] * 2 + [alone] * 10)


def test_the_new_scheme_passes_on_half_a_protected_payment_and_the_old_tops_up():
    small = OLD | {"basic_pension": 5_000, "employee_pension": 0, "claimed_at": 65}
    pension = uk([small, NEW], [65, 67], years_lived=[12, 3])
    assert pension[3:] == pytest.approx([184.90 * 52 + 500] * 9)


def test_the_birth_date_sets_the_uk_pension_age():
    people = [man(65.8, 12_000, birth_date="1960-10-20"), NEW]
    options = scenario(POUNDS | {"people": people, "public_pension": {"rules": "uk-2026"}})
    assert options.claim_options()[:2] == [(66.5833, 66), (67.5833, 67)]


CUSTOM = {
    "rules": "custom",
    "schedule": {
        "pension_age": 66,
        "early": [{"years": 4, "rate": 0.05}],
        "late": [{"years": 2, "rate": 0.1}, {"rate": 0.02}],
    },
    "indexation": {"share_of_inflation": 0.5, "margin": 0.005, "cap": 0.02},
    "tax_bands": [{"threshold": 10_000, "rate": 0.1}, {"threshold": 25_000, "rate": 0.3}],
}


@pytest.mark.parametrize(
    ("survivor", "widowed"),
    [
        ({}, 8_000),
        ({"share": 0.6}, 12_000),
        ({"share": 0.6, "includes_increment": True}, 12_000 * 1.22),
        ({"share": 0.3, "tops_up": False, "from_age": 60}, 14_000),
        ({"share": 1, "from_age": 90}, 8_000),
    ],
)
def test_a_custom_scheme(survivor, widowed):
    answer = evaluate(
        [man(65, 15_000, 5_000), woman(62, 10_000)],
        [69, 62],
        [7, 12],
        public_pension=CUSTOM | {"survivor": survivor},
        mortality={"life_table": "us"},
        inflation={"rate": 0.04},
        **POUNDS,
    )
    his = 20_000 * 1.22 * ((YEARS > 4) & (YEARS <= 7))
    gross = np.array([his, np.where(YEARS > 7, widowed, 8_000)]) * 1.02**YEARS
    low, high = 10_000 * 1.04**YEARS, 25_000 * 1.04**YEARS
    tax = 0.1 * (np.clip(gross, low, high) - low) + 0.3 * np.maximum(gross - high, 0)
    assert yearly(answer, "pension") == pytest.approx((gross - tax).sum(axis=0))


@pytest.mark.parametrize("name", ["japan-2026", "uk-couple", "custom-scheme", "real-household"])
def test_the_assumptions_repeat_the_answer(name):
    answer = optimize(on_few_paths(example(name, years=20)) | {"simulation": {"paths": 200}})
    assert optimize(answer["assumptions"])["options"] == answer["options"]
