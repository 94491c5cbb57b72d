"""Each kind of real household, against cash flows that are worked out here."""

import numpy as np
import pytest

from tests.households import CERTAIN, UNTAXED, evaluate, man, woman, yearly
from tests.requests import run, scenario

YEARS = np.arange(1, 13)
COUPLE = [man(65, 800_000, 1_200_000), woman(62)]
IMMORTAL = {"life_table": {"first_age": 60, "death_probabilities": [0.0] * 45 + [1.0]}}


def on_many_paths(**changes):
    body = CERTAIN | {"people": [man(65)], "mortality": IMMORTAL} | changes
    body["simulation"] = {"paths": 200, "fresh_paths": 100_000}
    return run("plans/evaluate", {"scenario": body, "plan": {"claim_ages": [65]}})


def test_partners_of_different_ages_claim_by_the_month():
    pension = yearly(evaluate(COUPLE, [66.5, 63.25]), "pension")
    his, hers = 2_000_000 * (1 + 18 * 0.007), 800_000 * (1 - 21 * 0.005)
    assert pension == pytest.approx([0, his / 2 + hers * 0.75, *[his + hers] * 10])


def test_a_pension_in_payment_is_the_amount_received_and_its_increment_dies_with_it():
    claiming = man(74, 800_000 * 1.168, 1_200_000 * 1.168, claimed_at=67)
    pension = yearly(evaluate([claiming, woman(66)], [67, 66], [3, 12]), "pension")
    hers = 800_000 * 1.084
    assert pension == pytest.approx([2_336_000 + hers] * 3 + [hers + 0.75 * 1_200_000] * 9)


def test_someone_who_has_claimed_keeps_that_age_in_every_option():
    people = [man(74, claimed_at=67), woman(68)]
    listed = scenario(CERTAIN | {"people": people, "claim_ages": [69]}).claim_options()
    assert listed == [(67, 69)]
    assert scenario(CERTAIN | {"people": people}).claim_options() == [(67, 68), (67, 69), (67, 70)]


@pytest.mark.parametrize("age", [65, 80])
def test_a_partner_with_no_pension_has_only_the_survivors(age):
    answer = evaluate([COUPLE[0], woman(age, 0)], [65, age], [4, 12])
    assert yearly(answer, "pension") == pytest.approx([2_000_000] * 4 + [900_000] * 8)
    assert yearly(answer, "spending") == pytest.approx([2_000_000] * 4 + [1_200_000] * 8)


@pytest.mark.parametrize(("lived", "her_factor"), [(0, 1.0), (3, 1.252)])
def test_a_death_before_or_during_deferral_ends_the_widows_own(lived, her_factor):
    pension = yearly(evaluate([COUPLE[0], woman(65)], [70, 70], [lived, 12]), "pension")
    assert pension == pytest.approx((lived < YEARS) * (900_000 + 800_000 * her_factor))


def test_other_income_and_spending_start_stop_grow_and_pass_on():
    flows = [
        {"name": "work", "kind": "income", "person": 1, "amount": 1e6, "to_age": 64.5},
        {"name": "firm", "kind": "income", "amount": 6e5, "from_age": 67, "indexation": 0.01},
        {"name": "loan", "kind": "spending", "amount": 4e5, "to_age": 73, "indexation": 0},
    ]
    flows[1]["survivor_share"] = 0.5
    answer = evaluate(COUPLE, [65, 65], [5, 12], cash_flows=flows, inflation={"rate": 0.02})
    prices, widowed = 1.02**YEARS, YEARS > 5
    work = 1e6 * prices * np.array([1, 1, 0.5] + [0] * 9)
    firm = 6e5 * 1.01**YEARS * (YEARS > 2) * np.where(widowed, 0.5, 1)
    spending = 2e6 * prices * np.where(widowed, 0.6, 1) + 4e5 * (YEARS <= 8)
    income = yearly(answer, "pension") + work + firm
    assert yearly(answer, "income") == pytest.approx(income)
    assert yearly(answer, "spending") == pytest.approx(spending)
    assert yearly(answer, "wealth") == pytest.approx(50e6 + np.cumsum(income - spending))
    assert answer["expected_bequest"]["estimate"] == pytest.approx(
        (50e6 + np.sum(income - spending)) / prices[-1]
    )


def test_taxable_income_is_taxed_as_a_larger_pension_would_be():
    rules = UNTAXED | {"taxation": "increased_pension"}
    firm = {"name": "firm", "kind": "income", "amount": 1e6, "taxable": True}
    apart = evaluate([man(65, 8e5, 1e6)], [65], public_pension=rules, cash_flows=[firm])
    together = evaluate([man(65, 8e5, 2e6)], [65], public_pension=rules)
    assert yearly(apart, "income") == pytest.approx(yearly(together, "income"))
    assert yearly(apart, "income").max() < 2.6e6


def test_a_reserve_rises_with_prices():
    answer = evaluate(
        [man(65, 2e6)], [65], initial_wealth=3e6, reserve=2.9e6, inflation={"rate": 0.01}
    )
    gaps = np.maximum(2.9e6 * 1.01**YEARS - 3e6, 0)
    assert [year["shortfall"] for year in answer["by_year"]] == pytest.approx(gaps)
    assert answer["shortfall"]["estimate"] == pytest.approx(gaps.mean())


def test_debt_bears_interest():
    answer = evaluate([man(65, 1e6)], [65], initial_wealth=1e6, debt_interest_rate=0.05)
    debts = 1e6 * (1.05 ** (YEARS - 1) - 1) / 0.05
    assert yearly(answer, "wealth") == pytest.approx(-debts)
    assert answer["shortfall"]["estimate"] == pytest.approx(debts.mean())
    assert answer["expected_bequest"]["estimate"] == 0


@pytest.mark.parametrize("mean_years", [None, 3])
def test_care_costs_what_its_chances_imply(mean_years):
    onset = [{"from_age": 0, "yearly_chance": 0}, {"from_age": 68, "yearly_chance": 0.2}]
    care = {"onset": onset, "yearly_cost": 1e6, "mean_years": mean_years}
    in_care = np.zeros(12)
    for start in range(3, 12):
        since = np.arange(12 - start)
        lasting = 1 if mean_years is None else 3 * (np.exp(-since / 3) - np.exp(-(since + 1) / 3))
        in_care[start:] += 0.2 * 0.8 ** (start - 3) * lasting
    # The standard error is at most 0.5 / √25,000 of the cost.
    spending = yearly(on_many_paths(care=care), "spending")
    assert spending == pytest.approx(2e6 + 1e6 * in_care, abs=12_000)


def test_health_scales_the_death_rate():
    table = {"life_table": {"first_age": 60, "death_probabilities": [0.1] * 50}}
    people = [man(65, mortality_multiplier=2), woman(65, mortality_multiplier=0.5)]
    survival = scenario(CERTAIN | {"people": people, "mortality": table}).case().household.survival
    assert survival[:, 1:] == pytest.approx(np.array([0.81**YEARS, 0.9 ** (YEARS / 2)]))


def test_a_certain_reform_compounds_each_year():
    risk = {"yearly_chance": 1, "benefit_cut": 0.1, "indexation_cut": 0.01}
    pension = yearly(evaluate([man(65)], [65], political_risk=risk), "pension")
    assert pension == pytest.approx(8e5 * 0.9**YEARS * 0.99 ** (YEARS * (YEARS + 1) / 2))


def test_reforms_come_as_often_as_stated():
    answer = on_many_paths(political_risk={"yearly_chance": 0.1, "benefit_cut": 0.2})
    assert yearly(answer, "pension") == pytest.approx(8e5 * 0.98**YEARS, rel=0.006)


ANNUITY = {"type": "life_annuity", "name": "a", "payment": 100, "price": 1}


@pytest.mark.parametrize(
    ("terms", "lived", "payments"),
    [
        ({"deferral_years": 3}, [5, 6], [0, 0, 0, 100, 100, 0]),
        ({"escalation": 0.1, "deferral_years": 1}, [4, 4], [0, 100, 110, 121]),
        ({"guarantee_years": 4}, [1, 6], [100, 100, 100, 100, 0, 0]),
        ({"guarantee_years": 3, "deferral_years": 2}, [1, 5], [0] * 5),
        ({"survivor_share": 0.6}, [2, 4], [100, 100, 60, 60]),
        ({"survivor_share": 0.5, "guarantee_years": 3}, [1, 5], [100, 100, 100, 50, 50]),
    ],
)
def test_an_annuity_pays_as_its_terms_say(terms, lived, payments):
    plan = {"purchases": {"a": 1}}
    answer = evaluate(COUPLE, [65, 65], lived, plan, products=[ANNUITY | terms])
    assert yearly(answer, "income") - yearly(answer, "pension") == pytest.approx(payments)


def test_guaranteed_payments_left_at_the_last_death_go_to_the_heirs():
    products = [ANNUITY | {"guarantee_years": 20}]
    answer = evaluate([man(65, 2e6)], [65], [3], {"purchases": {"a": 1}}, products=products)
    assert answer["expected_bequest"]["estimate"] - 50e6 == pytest.approx(20 * 100 - 1)


def test_a_priced_annuity_costs_what_it_is_expected_to_pay():
    terms = {"deferral_years": 2, "guarantee_years": 5, "escalation": 0.02, "survivor_share": 0.5}
    table = {"first_age": 60, "death_probabilities": [0.1] * 75}
    pricing = {"interest_rate": 0.03, "loading": 0.2, "life_table": table | {"first_age": 55}}
    product = ANNUITY | terms | {"price": None, "pricing": pricing}
    price = scenario(CERTAIN | {"people": COUPLE, "products": [product]}).choice((65, 65)).prices
    value = 0
    for year in range(3, 64):
        in_full = 0.9**2 if year <= 7 else 0.9**year
        value += 100 * 1.02 ** (year - 3) / 1.03**year * (in_full + (1 - in_full) * 0.5 * 0.9**year)
    assert price == pytest.approx([1.2 * value], rel=2e-3)  # The sum stops a few years early.
