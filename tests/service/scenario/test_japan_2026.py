"""Japan's rules of 2026 in a plan, against published examples and plain arithmetic."""

import numpy as np
import pytest

from service.core.errors import ServiceError
from tests.households import NO_SLIDE, evaluate, man, woman, yearly

TAXED = {"rules": "japan-2026", "slide": NO_SLIDE}
GROSS = TAXED | {"taxation": "none"}
SUPPLEMENT, ADDITION, SUPPORT = 423_700, 635_500, 12 * 5_620
NATIONAL_FLAT, NATIONAL_RATE = 47_600 + 17_600 + 1_873, 0.0751 + 0.0280 + 0.0027


def stated(answer, figure):
    return np.array([year["statement"][figure] for year in answer["by_year"]])


def gross(people, claim_ages, years_lived=None, rules=None, **more):
    rules = GROSS | (rules or {})
    answer = evaluate(people, claim_ages, years_lived, public_pension=rules, **more)
    return stated(answer, "gross_pension")


def taxed(people, claim_ages, years_lived=None, **more):
    return evaluate(people, claim_ages, years_lived, public_pension=TAXED, **more)


def pay(amount, **more):
    return [{"name": "work", "kind": "pay", "amount": amount} | more]


def yen(amounts):
    return pytest.approx(amounts, abs=1)


def refusal(people, claim_ages, **more):
    with pytest.raises(ServiceError) as caught:
        gross(people, claim_ages, **more)
    assert caught.value.status == 422
    return caught.value.faults[0]


def test_a_woman_born_in_june_1963_has_her_employee_pension_from_63():
    hers = woman(63, 0, 9e5, birth_date="1963-06-15")
    assert gross([hers], [65])[:4] == yen([9e5] * 4)


def test_the_special_pension_is_paid_whatever_the_claim_age_and_does_not_stop_deferral():
    hers = woman(63, 8e5, 9e5, birth_date="1963-06-15")
    assert gross([hers], [67])[:5] == yen([9e5, 9e5, 0, 0, 17e5 * 1.168])


@pytest.mark.parametrize(
    ("person", "born", "age", "starts"),
    [
        (woman, "1964-04-01", 62, 63),
        (woman, "1964-04-02", 62, 64),
        (woman, "1966-04-01", 60, 64),
        (woman, "1966-04-02", 60, 65),
        (man, "1964-04-01", 62, 65),
    ],
)
def test_sex_and_the_date_of_birth_set_when_the_special_pension_starts(person, born, age, starts):
    pension = gross([person(age, 0, 9e5, birth_date=born)], [65])
    assert pension == yen(9e5 * (age + np.arange(12) >= starts))


def test_an_early_claim_reduces_the_employee_tier_only_for_months_before_the_special_pension():
    hers = woman(61, 8e5, 9e5, birth_date="1965-06-15")
    assert gross([hers], [61]) == yen([8e5 * (1 - 48 * 0.004) + 9e5 * (1 - 36 * 0.004)] * 12)


def test_an_early_claim_after_the_special_pension_has_begun_reduces_the_basic_tier_alone():
    hers = woman(63, 8e5, 9e5, birth_date="1963-06-15")
    assert gross([hers], [64]) == yen([9e5] + [8e5 * (1 - 12 * 0.004) + 9e5] * 11)


def test_the_pension_services_example_of_the_dependants_supplement():
    assert gross([man(65, 0, 1e6), woman(61, 0)], [65, 65])[:4] == yen([1_423_700] * 4)


def supplements(people, claim_ages, years_lived=None, **more):
    with_them, without = (
        gross(people, claim_ages, years_lived, {"supplements": is_on}, **more)
        for is_on in (True, False)
    )
    return with_them - without


HUSBAND, WIFE = man(65, 8e5, 1e6), woman(60, birth_date="1966-06-15")


@pytest.mark.parametrize(("claim_age", "total"), [(65, 2_118_500), (68, 847_400), (70, 0)])
def test_the_supplement_is_lost_during_deferral_and_earns_no_increment(claim_age, total):
    assert supplements([HUSBAND, WIFE], [claim_age, 65]).sum() == yen(total)


def test_deferring_the_basic_tier_alone_keeps_the_supplement():
    paid = supplements([HUSBAND, WIFE], [70, 65], plan={"employee_claim_ages": [65, 65]})
    assert paid == yen([SUPPLEMENT] * 5 + [0] * 7)


def test_the_supplement_waits_for_65_after_an_early_claim_and_ends_with_the_spouses_life():
    paid = supplements([HUSBAND | {"age": 64}, WIFE], [64, 65], [12, 3])
    assert paid == yen([0, SUPPLEMENT, SUPPLEMENT] + [0] * 9)


def test_the_supplement_ends_in_the_month_when_the_spouse_is_65():
    paid = supplements([HUSBAND, woman(59.75)], [65, 65])
    assert paid[4:7] == yen([SUPPLEMENT, SUPPLEMENT / 4, 0])


@pytest.mark.parametrize(
    ("his", "is_due"),
    [
        ({"employee_years": 20, "employee_pension": 3e5}, True),
        ({"employee_years": 19.9}, False),
        ({"employee_pension": 400_000}, True),
        ({"employee_pension": 399_000}, False),
    ],
)
def test_the_supplement_needs_twenty_years(his, is_due):
    assert supplements([HUSBAND | his, WIFE], [65, 65])[0] == yen(is_due * SUPPLEMENT)


@pytest.mark.parametrize(
    ("her_years", "her_claim", "years"), [(19, 65, 4), (20, 65, 3), (20, 62, 1)]
)
def test_the_supplement_stops_for_a_spouses_pension_from_twenty_years(her_years, her_claim, years):
    hers = woman(61, 8e5, 5e5, birth_date="1965-06-15", employee_years=her_years)
    paid = supplements([HUSBAND, hers], [65, her_claim])
    assert paid[:4] == yen(SUPPLEMENT * (np.arange(4) < years))


@pytest.mark.parametrize(("earned", "is_due"), [(8_700_000, True), (8_800_000, False)])
def test_the_supplement_stops_while_the_whole_employee_pension_is_withheld(earned, is_due):
    paid = supplements([HUSBAND, WIFE], [65, 65], cash_flows=pay(earned, to_age=66))
    assert paid[:2] == yen([is_due * SUPPLEMENT, SUPPLEMENT])


@pytest.mark.parametrize(("born", "share"), [("1963-04-01", 1), ("1963-04-02", 374_200 / 415_900)])
def test_a_supplement_that_arises_from_april_2028_is_a_tenth_smaller(born, share):
    paid = supplements([man(63, 8e5, 1e6, birth_date=born), WIFE], [65, 65])
    assert paid[1:3] == pytest.approx([0, share * SUPPLEMENT], abs=50)


def test_the_pension_services_example_of_the_transfer():
    people = [man(66, 0, 1e6, claimed_at=65), woman(64, 6e5, birth_date="1962-08-15")]
    assert gross(people, [65, 65]) - 1e6 == yen([SUPPLEMENT] + [616_335] * 11)


def test_the_transfer_of_a_spouse_born_in_october_1955_starts_when_both_are_65():
    # The Pension Service's figure is FY2025's, since when the full pension has risen to 847,300.
    hers = woman(70.7, 6e5, birth_date="1955-10-15", claimed_at=65)
    paid = supplements([man(64, 8e5, 1e6), hers], [65, 65], years=3)
    assert paid == pytest.approx([0] + [54_162 * 847_300 / 831_700] * 2, abs=500)


def test_the_transfer_comes_with_the_basic_pension_earns_no_increment_and_outlasts_the_partner():
    people = [man(66, 8e5, 1e6, claimed_at=65), woman(65, 6e5, birth_date="1961-06-15")]
    assert supplements(people, [65, 68], [6, 12]) == yen([0] * 3 + [16_335] * 9)


@pytest.mark.parametrize(
    "hers",
    [
        woman(60, birth_date="1966-04-02"),
        woman(65, 6e5, 5e5, birth_date="1961-06-15", employee_years=20),
        woman(66, 6e5, birth_date="1960-06-15", claimed_at=65),
    ],
)
def test_no_transfer_is_added_for_the_young_the_long_serving_or_one_in_payment(hers):
    assert supplements([man(66, 8e5, 1e6, claimed_at=65), hers], [65, 65])[5:] == yen([0] * 7)


@pytest.mark.parametrize(
    ("earned", "monthly"),
    [(12 * 460_000, 100_000), (12 * 470_000 + 1_320_000, 85_000), (12_000_000, 0)],
)
def test_the_pension_services_examples_of_the_earnings_test(earned, monthly):
    pension = gross([man(65, 8e5, 12e5)], [65], cash_flows=pay(earned, to_age=67))
    assert pension[:3] == yen([8e5 + 12 * monthly] * 2 + [20e5])


@pytest.mark.parametrize(("retires", "gain"), [(70, 428_400), (67, 504_000 * (1 - 0.15 * 2 / 5))])
def test_what_would_have_been_withheld_in_deferral_earns_no_increment(retires, gain):
    pension = gross([man(65, 8e5, 12e5)], [70], cash_flows=pay(6_960_000, to_age=retires))
    assert pension[4:7] == yen([0] + [8e5 * 1.42 + 12e5 + gain] * 2)


def test_the_earnings_test_leaves_the_increment_alone_and_cuts_the_special_pension():
    deferred = gross([man(65, 0, 12e5)], [66], cash_flows=pay(12e6, from_age=66))
    assert deferred[1] == yen(12e5 * 0.084)
    special = gross([woman(63, 0, 12e5, birth_date="1963-06-15")], [65], cash_flows=pay(6_960_000))
    assert special[0] == yen(12 * 85_000)


def test_pension_earned_after_65_is_given_as_taxable_income_and_gets_no_increment():
    later = [{"name": "later", "kind": "income", "amount": 1e5, "from_age": 70, "taxable": True}]
    answer = evaluate([man(65, 0, 15e5)], [70], public_pension=GROSS, cash_flows=later)
    assert yearly(answer, "income")[4:6] == yen([0, 2_230_000])


def test_plain_deferral_of_a_million_to_72():
    assert gross([man(72, 1e6)], [72])[0] == yen(1_588_000)


@pytest.mark.parametrize(("basic", "from_65"), [(847_300, 1_747_300), (780_100, 1_680_100)])
def test_a_widow_of_59_has_the_addition_until_her_basic_pension(basic, from_65):
    # The published example has FY2019's basic pension. The addition is at FY2026's prices.
    expected = yen([1_535_500] * 6 + [from_65] * 6)
    assert gross([woman(59, basic, survivor_pension=9e5)], [65]) == expected
    people = [man(66, 8e5, 12e5, claimed_at=65), woman(59, basic)]
    assert gross(people, [65, 65], [0, 12]) == expected


@pytest.mark.parametrize(("lived", "share"), [(1, 1), (2, 25 / 26), (6, 21 / 26)])
def test_new_awards_of_the_widows_addition_shrink_from_2028_and_are_then_kept(lived, share):
    people = [man(66, 8e5, 12e5, claimed_at=65), woman(55)]
    assert gross(people, [65, 65], [lived, 12])[lived:10] == yen(9e5 + share * ADDITION)


def test_the_addition_is_not_for_a_widower_nor_after_a_husband_with_under_twenty_years():
    assert gross([man(61, survivor_pension=9e5)], [65])[0] == yen(9e5)
    people = [man(66, 8e5, 12e5, claimed_at=65, employee_years=19), woman(59)]
    assert gross(people, [65, 65], [0, 12])[0] == yen(9e5)


@pytest.mark.parametrize(("own", "from_65"), [(3e5, 9e5), (8e5, (12e5 + 8e5) / 2), (13e5, 13e5)])
def test_from_65_a_widows_own_employee_pension_is_set_against_the_survivors(own, from_65):
    pension = gross([woman(63, 8e5, own, survivor_pension=9e5, birth_date="1963-06-15")], [65])
    assert pension[:3] == yen([9e5 + ADDITION] * 2 + [8e5 + from_65])


@pytest.mark.parametrize(
    ("own", "claim_age", "before", "after"),
    [
        (0, 65, 9e5 + ADDITION, 8e5 + 9e5),
        (8e5, 65, 9e5 + ADDITION, 8e5 + 10e5),
        (20e5, 65, 20e5, 8e5 + 20e5),
        (0, 63.25, 9e5 + ADDITION, 8e5 * (1 - 21 * 0.004) + 9e5),
    ],
)
def test_the_year_in_which_a_widow_turns_65_is_split_at_her_birthday(own, claim_age, before, after):
    hers = woman(63.25, 8e5, own, survivor_pension=9e5, birth_date="1963-04-15")
    assert gross([hers], [claim_age])[:3] == yen([before, 0.75 * before + 0.25 * after, after])


@pytest.mark.parametrize(("own", "survivors"), [(3e5, 6e5), (8e5, 2e5)])
def test_a_widow_who_has_claimed_gets_the_amounts_that_she_gives(own, survivors):
    hers = woman(72, 8e5, own, survivor_pension=survivors, claimed_at=65)
    assert gross([hers], [65]) == yen([8e5 + own + survivors] * 12)


def test_a_survivors_pension_bars_deferral_and_the_refusal_says_so():
    fault = refusal([woman(63, survivor_pension=9e5)], [66])
    assert fault.field.startswith("plan.claim_ages")
    assert "a survivor's pension bars deferral" in fault.message


def test_a_widow_past_65_who_has_not_claimed_gets_no_increment():
    assert gross([woman(68, survivor_pension=9e5)], [68])[0] == yen(17e5)


def test_a_survivors_pension_with_a_living_partner_is_refused():
    fault = refusal([man(65), woman(65, survivor_pension=9e5)], [65, 65])
    assert fault.field == "scenario.people[1].survivor_pension"
    assert "living partner" in fault.message


def test_a_widow_is_exempt_on_her_own_pension_and_the_survivors_counts_in_nothing():
    # Her income of 1,300,000 is under the widow's limit, and too high for any relief.
    premiums = NATIONAL_FLAT + NATIONAL_RATE * 870_000 + 0.685 * 74_700
    hers = woman(70, 8e5, 16e5, claimed_at=65)
    already = taxed([hers | {"survivor_pension": 3e5}], [65])
    in_the_plan = taxed([man(70, 8e5, 22e5, claimed_at=65), hers], [65, 65], [0, 12])
    for answer in (already, in_the_plan):
        assert yearly(answer, "pension")[0] == yen(27e5 - premiums)


@pytest.mark.parametrize(
    ("age", "lived", "back_pay"),
    [(65 + 11 / 12, 4, 2e6 * 59 / 12), (65, 6, 10e6), (65, 4, 8e6), (69, 2, 10e6), (63, 2, 0)],
)
def test_a_spouse_gets_up_to_five_years_of_a_deferred_pension_at_the_death(age, lived, back_pay):
    # The first two are published: about 9.83m a month before 70, and 10m at 71.
    people = [man(age, 2e6), woman(70, 0, claimed_at=65)]
    pension = gross(people, [75, 65], [lived, 10], years=10)
    assert pension == yen(back_pay * (np.arange(10) == lived))


def test_back_pay_is_only_for_a_tier_that_is_still_deferred():
    people, plan = (
        [man(65, 8e5, 12e5), woman(70, 0, claimed_at=65)],
        {"employee_claim_ages": [66, 65]},
    )
    pension = gross(people, [75, 65], [3, 12], {"supplements": False}, plan=plan)
    assert pension[2:5] == yen([12e5 * 1.084, 3 * 8e5 + 9e5, 9e5])


def test_back_pay_is_at_each_years_prices():
    people = [man(65, 2e6), woman(70, 0, claimed_at=65)]
    pension = gross(people, [75, 65], [3, 12], inflation={"rate": 0.02, "volatility": 0})
    assert pension[3] == pytest.approx(2e6 * (1.02 + 1.02**2 + 1.02**3))


def test_back_pay_is_the_widows_occasional_income():
    answer = taxed([man(69, 2e6), woman(70, 8e5, claimed_at=65)], [75, 65], [1, 12])
    income = (10e6 - 500_000) / 2
    premiums = NATIONAL_FLAT + NATIONAL_RATE * (income - 430_000) + 1.9 * 74_700
    national = (0.1 * (income - premiums - 1_040_000 - 270_000) - 97_500) * 1.021
    local = 0.1 * (income - premiums - 430_000 - 260_000) - 2_500 + 5_000
    assert stated(answer, "social_insurance")[1] == yen(premiums)
    assert stated(answer, "tax")[:3] == yen([0, national + local, 0])


def test_the_health_premium_has_a_part_for_care_until_the_care_premium_starts_at_65():
    premiums = stated(taxed([man(63)], [70]), "social_insurance")
    before, after = 0.3 * (NATIONAL_FLAT + 17_800), 0.3 * NATIONAL_FLAT + 0.285 * 74_700
    assert premiums[:3] == yen([before, before, after])


def test_the_support_benefit_comes_with_the_basic_pension_from_65_for_the_months_paid():
    half = 831_700 / 2
    assert stated(taxed([man(63, half)], [63]), "benefits")[:3] == yen([0, 0, SUPPORT / 2])
    assert stated(taxed([man(65, half)], [67]), "benefits")[:3] == yen([0, 0, SUPPORT / 2])


def test_two_years_increment_on_a_full_pension_loses_the_support_benefit_for_good():
    assert stated(taxed([man(65, 831_700)], [65]), "benefits") == yen([0.948 * SUPPORT] * 12)
    assert stated(taxed([man(65, 831_700)], [67]), "benefits") == yen([0] * 12)


def test_income_given_net_counts_against_the_support_benefit_and_a_survivors_pension_does_not():
    flows = [{"name": "rent", "kind": "income", "amount": 44_800}]
    answer = taxed([woman(65, 831_700, survivor_pension=1e6)], [65], cash_flows=flows)
    assert stated(answer, "benefits")[0] == yen(SUPPORT / 2)


def medical_payments(pension, cost, medical=None, **more):
    """What a man of 78 pays over three years, as his spending against one with no costs."""
    person, left = man(78, pension, claimed_at=65), []
    for mean in (0, cost):
        costs = {"mean_costs": [{"from_age": 0, "male": mean, "female": mean}], "log_volatility": 0}
        answer = taxed([person], [65], years=3, medical=costs | (medical or {}), **more)
        left.append(
            (yearly(answer, "wealth"), yearly(answer, "spending"), yearly(answer, "pension"))
        )
    (wealth, spending, pension), (less_wealth, more_spending, same_pension) = left
    assert same_pension == pytest.approx(pension)
    assert wealth - less_wealth == pytest.approx((more_spending - spending).cumsum())
    return more_spending - spending


SHARES_AND_CAPS = [
    (19e5, 1e6, 100_000),
    (24e5, 1e6, 200_000),
    (40e5, 1e6, 300_000),
    (8e5, 1e7, 180_000),
    (15e5, 1e7, 290_000),
    (19e5, 1e7, 410_000),
    (40e5, 1e7, 530_000),
]


@pytest.mark.parametrize(("pension", "cost", "paid"), SHARES_AND_CAPS)
@pytest.mark.parametrize("volatility", [0, 1e-9])
def test_income_sets_medical_payments_under_fixed_and_random_prices(
    pension, cost, paid, volatility
):
    payments = medical_payments(pension, cost, inflation={"rate": 0.02, "volatility": volatility})
    assert payments == yen(paid * 1.02 ** np.arange(1, 4))


@pytest.mark.parametrize(("pension", "cost", "paid"), SHARES_AND_CAPS[2:4])
def test_income_sets_medical_payments_in_the_same_way_with_accounts(pension, cost, paid):
    accounts = [{"kind": "tax_free", "balance": 1e7}]
    assert medical_payments(pension, cost, initial_wealth=0, accounts=accounts) == yen([paid] * 3)


def test_medical_payments_can_be_made_to_ignore_income():
    assert medical_payments(40e5, 1e6, {"by_income": False}) == yen([100_000] * 3)
    assert medical_payments(8e5, 1e7, {"by_income": False}) == yen([530_000] * 3)


def annuitys_income(person, annuity):
    """It is read from the health premium of someone who gets no relief and meets no cap."""
    firm = [{"name": "firm", "kind": "income", "amount": 2_500_000, "taxable": True}]
    premiums = [
        stated(
            taxed(
                [person],
                [75],
                plan={"purchases": {"annuity": units}},
                products=[annuity | {"name": "annuity"}],
                initial_wealth=0,
                accounts=[{"kind": "cash", "balance": 5e7}],
                cash_interest_rate=0,
                cash_flows=firm,
            ),
            "social_insurance",
        )[0]
        for units in (0, 1)
    ]
    return (premiums[1] - premiums[0]) / (NATIONAL_RATE + 0.0243 * (person["age"] < 65))


@pytest.mark.parametrize(
    ("person", "annuity", "income"),
    [
        (woman(55), {"type": "life_annuity", "payment": 450_000, "price": 9_500_000}, 94_500),
        (
            woman(55),
            {"type": "term_annuity", "payment": 1e6, "price": 550_000, "term_years": 15},
            960_000,
        ),
        (man(65), {"type": "life_annuity", "payment": 660_000, "price": 1e7}, 0),
        (man(65), {"type": "life_annuity", "payment": 700_000, "price": 1e7}, 0.04 * 700_000),
    ],
)
def test_the_taxable_part_of_a_private_annuity(person, annuity, income):
    assert annuitys_income(person, annuity) == yen(income)


@pytest.mark.parametrize(("kind", "tax"), [("taxable", 81_260), ("tax_free", 0)])
def test_selling_a_million_that_is_two_fifths_gain(kind, tax):
    accounts = [{"kind": kind, "balance": 1e6, "gains": 4e5}]
    answer = taxed([man(65)], [70], initial_wealth=0, accounts=accounts)
    assert stated(answer, "tax")[0] == yen(tax)


def test_a_pots_lump_sum_bears_the_tax_of_the_tax_agencys_example():
    pot = {"kind": "pension_pot", "balance": 23e6, "person": 0, "membership_years": 29 + 2 / 12}
    answer = taxed([man(60)], [65], initial_wealth=0, accounts=[pot])
    assert stated(answer, "tax")[0] == yen(380_322 + 400_000)
