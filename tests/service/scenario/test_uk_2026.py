"""The UK's rules of 2026 in a plan, against published examples and plain arithmetic."""

import numpy as np
import pytest

from service.core.errors import ServiceError
from simulation.pensions.uk import TripleLock
from tests.households import evaluate, man, woman

YEARS, FULL, GUARANTEE = np.arange(1, 13), 12_547.60, 238 * 52
POUNDS = {"initial_wealth": 900_000, "living_cost": 12_000}
LOCK = {"triple_lock": True, "real_earnings_growth": 0.01}


def new(person, basic=FULL, protected=0, **more):
    return person(66, basic, protected, birth_date="1960-03-10") | more


def plan_of(people, claim_ages, years_lived=None, rules=None, **more):
    rules = {"rules": "uk-2026", "triple_lock": False} | (rules or {})
    answer = evaluate(people, claim_ages, years_lived, public_pension=rules, **POUNDS | more)
    return [year["statement"] for year in answer["by_year"]]


def stated(figure, *given, **more):
    return np.array([year[figure] for year in plan_of(*given, **more)])


def prices(rate):
    return {"inflation": {"rate": rate, "volatility": 0}}


def holding(*accounts):
    return {"initial_wealth": 0, "accounts": accounts, "cash_interest_rate": 0}


def pot(balance):
    return {"kind": "pension_pot", "balance": balance, "person": 0}


def pounds(amounts):
    return pytest.approx(amounts, abs=0.01)


def test_pensions_rise_four_times_against_frozen_thresholds():
    tax = stated("tax", [new(man, 12_000, 8_000)], [66], **prices(0.03))
    allowance = 12_570 * 1.03 ** np.maximum(YEARS - 4, 0)
    assert tax == pounds(0.2 * (20_000 * 1.03**YEARS - allowance))


def test_the_pension_tax_allowance_spares_a_full_pension_for_three_years_if_it_becomes_law():
    due = 0.2 * (FULL * 1.02 ** YEARS[:5] - 12_570 * 1.02 ** np.maximum(YEARS[:5] - 4, 0))
    for is_law, taxed in ((True, [1, 0, 0, 0, 1]), (False, 1)):
        rules = {"announced_changes": is_law}
        tax = stated("tax", [new(man)], [66], rules=rules, **prices(0.02))
        assert tax[:5] == pounds(due * taxed)


@pytest.mark.parametrize("is_weaker", [True, False])
@pytest.mark.parametrize(("inflation", "rise"), [(0, 1.025), (0.03, 1.03 * 1.01)])
def test_with_steady_growth_the_two_triple_locks_agree(is_weaker, inflation, rise):
    rules = LOCK | {"announced_changes": is_weaker}
    pension = stated("gross_pension", [new(man)], [66], rules=rules, **prices(inflation))
    assert pension == pounds(FULL * rise**YEARS)


def test_with_random_prices_the_weaker_lock_pays_less_from_the_fourth_rise():
    inflation = {"rate": 0.02, "volatility": 0.015, "autocorrelation": 0}
    more = {"inflation": inflation, "simulation": {"paths": 64, "sampling": "plain"}}
    weaker, old = (
        stated("gross_pension", [new(man)], [66], rules=LOCK | {"announced_changes": on}, **more)
        for on in (True, False)
    )
    # The fourth rise is the same on both, and it is the first that can later be given back.
    assert weaker[:4] == pytest.approx(old[:4])
    assert all(weaker[4:] < old[4:] - 1)


def test_the_weaker_lock_gives_back_a_year_above_earnings():
    inflation = [0.03, 0.0, 0.03, 0.0, 0.04, 0.04]
    index = TripleLock(0.01, 0.025, 3).index(np.cumprod(1 + np.array([inflation]), axis=1))[0]
    in_2029 = (1.03 * 1.01) ** 2 * 1.025
    # In 2031 prices alone lift it past the ratio to earnings of 2029, and in 2032 they do not.
    rises = [1.025, 1.025 * 1.04, 1.01**3 * 1.04**2]
    assert index[2:] == pytest.approx(in_2029 * np.array([1, *rises]))


def test_a_years_deferral_of_the_full_pension_adds_725():
    pension = stated("gross_pension", [new(man)], [67])
    assert pension[:2] == pytest.approx([0, FULL + 725], abs=1)


@pytest.mark.parametrize(("own", "under"), [(10_000, 1_500), (FULL - 600, 600), (FULL, 0)])
def test_what_is_inherited_under_the_full_rate_rises_with_it_and_the_rest_with_prices(own, under):
    people = [new(man, FULL, 3_000), new(woman, own)]
    pension = stated("gross_pension", people, [66, 66], [0, 12], LOCK, **prices(0.01))
    assert pension == pounds((own + under) * 1.025**YEARS + (1_500 - under) * 1.01**YEARS)


def test_an_inherited_amount_follows_prices_until_the_death_and_the_full_rate_after_it():
    people = [new(man, FULL, 3_000), new(woman, 10_000)]
    pension = stated("gross_pension", people, [66, 66], [4, 12], LOCK, **prices(0.01))
    inherited = 1_500 * 1.01**4 * 1.025 ** (YEARS - 4)
    assert pension[4:] == pounds((10_000 * 1.025**YEARS + inherited)[4:])


@pytest.mark.parametrize(
    ("person", "born", "share"),
    [
        (man, "1937-10-05", 1),
        (man, "1937-10-06", 0.9),
        (man, "1941-10-05", 0.8),
        (man, "1943-03-15", 0.7),
        (man, "1945-10-05", 0.6),
        (man, "1945-10-06", 0.5),
        (woman, "1942-10-05", 1),
        (woman, "1944-10-05", 0.9),
        (woman, "1948-10-05", 0.7),
        (woman, "1950-07-05", 0.6),
        (woman, "1950-07-06", 0.5),
    ],
)
def test_the_date_of_birth_sets_the_share_of_serps_that_a_spouse_inherits(person, born, share):
    # Each claimed at pension age, which had begun to rise for the last two women.
    claimed = 65 if person is man else {"1950-07-05": 60.1697, "1950-07-06": 60.3333}.get(born, 60)
    late = person(2026 - int(born[:4]), 9_000, 5_000, birth_date=born, claimed_at=claimed)
    pension = stated("gross_pension", [late, new(woman)], [claimed, 66], [1, 3], years=3)
    assert pension == pounds([FULL + 14_000] + [FULL + share * 5_000] * 2)


def test_a_survivors_pension_is_refused_with_where_to_put_it():
    with pytest.raises(ServiceError) as caught:
        plan_of([new(woman, survivor_pension=2_000)], [66])
    assert caught.value.faults[0].field == "scenario.people[0].survivor_pension"
    assert "employee_pension" in caught.value.faults[0].message


def credit(people, claim_ages, wealth=8_000, cost=GUARANTEE, **more):
    return stated("benefits", people, claim_ages, initial_wealth=wealth, living_cost=cost, **more)


def test_pension_credit_grows_as_capital_is_spent():
    wealth, expected = 30_000, []
    for _ in range(8):
        expected.append(GUARANTEE - 9_360 - 52 * np.ceil(max(wealth - 10_000, 0) / 500))
        wealth += 9_360 + expected[-1] - 15_000
    assert (expected[0], expected[-1]) == (936, 3_016)
    assert credit([new(man, 9_360)], [66], 30_000, 15_000, years=8) == pounds(expected)


def test_pension_credit_can_be_left_unclaimed():
    assert credit([new(man, 9_360)], [66], rules={"pension_credit": False}) == pounds([0] * 12)


def test_a_deferred_pension_counts_as_paid_and_its_extra_replaces_the_credit():
    extra = 9_360 * 52 / 9 / 100
    assert credit([new(man, 9_360)], [67])[:2] == pounds([3_016, 3_016 - extra])


def test_a_couple_gets_pension_credit_from_when_the_younger_is_of_pension_age():
    people = [new(man, 9_000), woman(64, 4_000, birth_date="1962-06-10")]
    assert credit(people, [66, 67], cost=20_000)[:4] == pounds([0, 0, 0, 363.25 * 52 - 13_000])


def test_in_the_year_of_pension_age_the_credit_counts_the_pension_at_its_yearly_rate():
    hers = woman(65.5, 4_000, birth_date="1961-05-10")
    due = 363.25 * 52 - 13_000
    assert credit([new(man, 9_000), hers], [66, 67], 0)[:3] == pounds([0, due / 2, due])
    assert credit([hers | {"basic_pension": FULL}], [67], 0) == pounds([0] * 12)


def test_a_survivor_has_the_single_guarantee():
    paid = credit([new(man, 9_000), new(woman, 4_000)], [66, 66], 0, 30_000, years_lived=[1, 12])
    assert paid[:2] == pounds([363.25 * 52 - 13_000, GUARANTEE - 4_000])


def test_the_guarantee_follows_earnings():
    paid = credit([new(man, 9_360)], [66], 0, 20_000, rules=LOCK, **prices(0.02))
    assert paid == pounds(3_016 * (1.02 * 1.01) ** YEARS)


def test_an_isa_counts_as_capital_and_a_pot_as_the_annuity_that_it_could_buy():
    def first_year(account):
        more = holding({"kind": "cash", "balance": 5_000}, account)
        return stated("benefits", [new(man, 9_360)], [66], **more)[0]

    assert first_year({"kind": "tax_free", "balance": 15_000}) == pounds(1_976)
    assert first_year(pot(15_000)) == pounds(3_016 - 0.084 * 15_000)


def test_income_that_is_given_net_counts_against_pension_credit():
    flows = [{"name": "rent", "kind": "income", "amount": 1_000}]
    assert credit([new(man, 9_360)], [66], cash_flows=flows)[0] == pounds(2_016)


def test_national_insurance_stops_in_the_month_of_pension_age():
    worker = man(64.5, birth_date="1962-01-10", basic=FULL)
    flows = [{"name": "work", "kind": "pay", "amount": 30_000}]
    due = stated("social_insurance", [worker], [67], cash_flows=flows)
    assert due[:4] == pounds(0.08 * (30_000 - 12_570) * np.array([1, 1, 0.5, 0]))


def test_gov_uks_pot_of_60_000_drawn_in_one_year():
    year = plan_of([new(man)], [66], living_cost=70_000, **holding(pot(60_000)))[0]
    assert (sum(year["drawn"].values()), year["tax"]) == pounds((60_000, 10_451.04))


def test_moneyhelpers_pots_share_one_cap_on_tax_free_cash():
    def tax_free(*pots):
        tax = stated("tax", [new(man)], [66], living_cost=2e6, **holding(*map(pot, pots)))[0]
        taxed = 125_140 + (tax - 0.2 * 37_700 - 0.4 * 87_440) / 0.45
        return FULL + sum(pots) - taxed

    assert tax_free(400_000) == pounds(100_000)
    assert tax_free(400_000, 800_000) == pounds(100_000 + 168_275)


def bought(annuity):
    product = {"type": "life_annuity", "name": "annuity"} | annuity
    return {"products": [product], "plan": {"purchases": {"annuity": 1}}}


def test_a_pot_of_100_000_gives_25_000_and_an_annuity_that_is_taxed_in_full():
    annuity = bought({"payment": 6_158, "price": 75_000, "source": "pension_pot"})
    year = plan_of([new(man)], [66], **holding(pot(100_000)), **annuity)[0]
    assert year["tax"] == pounds(1_227.12)
    assert sum(year["balances"].values()) == pounds(25_000 + FULL + 6_158 - 1_227.12 - 12_000)


@pytest.mark.parametrize(("protected", "tax"), [(0, 0), (20_000 - FULL, 1_486 + 0.2 * 2_000)])
def test_a_purchased_life_annuity_is_savings_income_beyond_its_price(protected, tax):
    # Twenty payments of 8,000 are expected, so 5,000 of each is exempt.
    table = {"first_age": 66, "death_probabilities": [0] * 20 + [1] * 20}
    more = bought({"payment": 8_000, "price": 100_000, "source": "savings"})
    more |= {"mortality": {"life_table": table}, "years": 20}
    more |= holding({"kind": "cash", "balance": 150_000})
    assert stated("tax", [new(man, FULL, protected)], [66], **more)[0] == pounds(tax)


def test_the_council_pays_for_care_once_wealth_is_down_to_23_250():
    care = {"onset": [{"from_age": 0, "yearly_chance": 1}], "yearly_cost": 50_000}
    years = plan_of([new(man)], [66], living_cost=FULL, initial_wealth=100_000, care=care)
    paid = [year["benefits"] for year in years[:3]]
    assert paid == pounds([0, 23_250, 50_000])
