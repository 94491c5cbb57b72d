"""One year in the UK, against the Treasury's examples, PolicyEngine UK 3.4.6 and plain arithmetic.

PolicyEngine's income tax is taken without its recovery of the Winter Fuel Payment.
"""

import pytest

from tests.requests import run

FULL = 12_547.60


def net(*people, **more):
    return run("income/net", {"rules": "uk-2026", "people": people} | more)


def tax(*people, **more):
    return net(*people, **more)["income_tax"]


def credit(*people, **more):
    return net(*people, **more)["means_tested_benefits"]


def retired(pension, **more):
    return {"age": 70, "pension": pension} | more


def pounds(amount):
    return pytest.approx(amount, abs=0.01)


@pytest.mark.parametrize(
    ("income", "due"),
    [(13_036.40, 0), (12_970, 0), (13_186.40, 0.2 * 616.40 - 44), (13_400, 166)],
)
def test_the_treasurys_examples_of_the_pension_tax_allowance(income, due):
    assert tax(retired(income), year=2027) == pounds(due)


@pytest.mark.parametrize(
    ("age", "more"),
    [
        (70, {}),
        (70, {"year": 2030}),
        (70, {"year": 2027, "announced_changes": False}),
        (60, {"year": 2027}),
    ],
)
def test_that_allowance_is_for_pensioners_from_2027_to_2029_if_it_becomes_law(age, more):
    assert tax({"age": age, "private_pension": 12_970}, **more) == pounds(80)


@pytest.mark.parametrize(
    ("people", "savings", "due"),
    [
        ([retired(180 * 52)], 8_000, 3_016),
        ([retired(180 * 52)], 20_000, 1_976),
        ([retired(180 * 52)], 30_000, 936),
        ([retired(200 * 52), retired(100 * 52)], 15_000, 2_769),
        ([retired(184.90 * 52, age=80, private_pension=50 * 52)], 0, 161.20 + 837.10),
        ([retired(FULL)], 0, 0),
    ],
)
def test_policyengines_pension_credit(people, savings, due):
    assert credit(*people, savings=savings) == pounds(due)


@pytest.mark.parametrize(
    ("savings", "weekly"), [(10_000, 0), (10_001, 1), (10_500, 1), (10_501, 2)]
)
def test_each_500_of_capital_or_part_of_it_counts_as_a_pound_a_week(savings, weekly):
    assert credit(retired(9_000), savings=savings) == pounds((238 - weekly) * 52 - 9_000)


def test_pension_credit_counts_a_deferred_pension_and_most_pay_but_no_interest():
    assert credit(retired(0, deferred_pension=9_000, interest=400)) == pounds(238 * 52 - 9_000)
    assert credit(retired(9_000, pay=1_000)) == pounds((238 + 5) * 52 - 10_000)
    assert credit(retired(9_000, pay=1_000), retired(0)) == pounds((363.25 + 10) * 52 - 10_000)


def test_pension_credit_counts_income_after_tax():
    assert credit(retired(15_000), retired(0), married=False) == pounds(363.25 * 52 - 15_000 + 486)


@pytest.mark.parametrize("kind", ["interest", "dividends", "gains"])
def test_tax_on_income_that_does_not_count_adds_nothing_to_pension_credit(kind):
    answer = net(retired(9_000, **{kind: 15_000}))
    assert answer["income_tax"] > 1_000
    assert answer["means_tested_benefits"] == pounds(238 * 52 - 9_000)


def test_a_couple_gets_no_pension_credit_until_both_are_of_pension_age():
    assert credit(retired(9_000), {"age": 64}) == 0
    assert credit(retired(9_000), {"age": 66}) == pounds(363.25 * 52 - 9_000)


def test_savings_credit_is_for_the_old_scheme_and_tapers_above_the_guarantee():
    assert credit(retired(240 * 52, age=80)) == pounds((17.96 - 0.4 * 2) * 52)
    assert credit(retired(240 * 52, age=74, sex="female")) > 0
    assert credit(retired(240 * 52, age=74, sex="male")) == 0
    couple = [retired(190 * 52, age=80)] * 2
    assert credit(*couple) == pounds((20.10 - 0.4 * (380 - 363.25)) * 52)


@pytest.mark.parametrize(
    ("person", "year", "due"),
    [
        (retired(FULL, private_pension=45_000), 2026, 10_451.04),
        (retired(FULL, private_pension=15_000), 2026, 2_995.52),
        (retired(FULL, private_pension=6_158), 2026, 1_227.12),
        (retired(FULL, private_pension=8_000), 2026, 1_595.52),
        (retired(FULL, annuity=3_000), 2026, 0),
        (retired(FULL, interest=6_000), 2026, 0),
        (retired(20_000, interest=4_000), 2026, 2_086),
        (retired(20_000, interest=4_000), 2027, 2_206),
        (retired(20_000, dividends=3_000), 2026, 1_754.75),
    ],
)
def test_policyengines_tax_on_pots_annuities_interest_and_dividends(person, year, due):
    assert tax(person, year=year) == pounds(due)


def test_without_the_announced_changes_interest_bears_22_percent_from_2027():
    due = tax(retired(20_000, interest=4_000), year=2027, announced_changes=False)
    assert due == pounds(1_486 + 0.22 * 3_000)


@pytest.mark.parametrize(
    ("pensions", "scottish", "english"),
    [(20_000, 1_446.33, 1_486), (30_000, 3_451.07, 3_486), (50_000, 8_982.05, 7_486)],
)
def test_policyengines_scotland_against_england(pensions, scottish, english):
    assert tax(retired(pensions), scotland=True) == pounds(scottish)
    assert tax(retired(pensions)) == pounds(english)


def test_scotland_takes_67_5_percent_while_the_allowance_is_withdrawn():
    low, high = (tax(retired(income), scotland=True) for income in (100_000, 125_140))
    assert high - low == pounds(0.675 * 25_140)


@pytest.mark.parametrize(
    ("his", "hers", "due"),
    [(20_000, 9_000, 1_234), (20_000, 11_500, 1_272), (13_000, 0, 0), (50_271, 0, 7_540.40)],
)
def test_the_marriage_allowance(his, hers, due):
    assert tax(retired(his), retired(hers)) == pounds(due)
    assert tax(retired(hers), retired(his)) == pounds(due)


def test_the_marriage_allowance_needs_a_marriage_and_in_scotland_stops_with_the_21_percent_band():
    assert tax(retired(20_000), retired(9_000), married=False) == pounds(1_486)
    for his, saving in ((43_662, 252), (43_663, 0)):
        alone = tax(retired(his), scotland=True)
        assert tax(retired(his), retired(0), scotland=True) == pounds(alone - saving)


def test_the_marriage_allowance_may_go_to_the_one_with_the_smaller_pension():
    people = retired(9_000), retired(5_000, interest=20_000)
    due = 0.2 * (25_000 - 12_570 - 5_000 - 1_000) - 252
    assert (tax(*people), tax(*people[::-1])) == pounds((due, due))


def test_giving_up_the_allowance_pushes_the_givers_gains_into_the_higher_rate():
    people = retired(20_000), retired(12_570 - 260, gains=50_000)
    # It would save 252, and cost 200 of income tax and 60 of gains tax.
    assert tax(*people) == pounds(1_486 + 0.18 * 37_700 + 0.24 * 9_300)


def test_the_savings_allowance_halves_at_the_higher_rate_and_then_ends():
    assert tax(retired(60_000, interest=2_000)) == pounds(7_540 + 0.4 * (9_730 + 1_500))
    additional = 7_540 + 0.4 * 87_440 + 0.45 * (130_000 + 2_000 - 125_140)
    assert tax(retired(130_000, interest=2_000)) == pounds(additional)


@pytest.mark.parametrize(
    ("pension", "interest", "dividends", "due"),
    [(5_456, 5_381, 6_981, 0), (10_209, 5_702, 2_468, 0), (10_000, 7_000, 5_000, 0.1075 * 2_930)],
)
def test_the_allowance_goes_to_dividends_where_interest_is_untaxed_without_it(
    pension, interest, dividends, due
):
    # The first two are PolicyEngine's. In the last, interest needs 1,000 of the 2,570 that is left.
    assert tax(retired(pension, interest=interest, dividends=dividends)) == pounds(due)


def test_until_2027_the_allowance_is_moved_to_lift_the_savings_allowance_into_the_higher_band():
    # PolicyEngine gives 13,659 in 2026.
    person = retired(42_479, interest=23_588)
    assert tax(person) == pounds(0.2 * 37_700 + 0.4 * (42_479 + 23_588 - 50_270 - 500))
    later = 0.2 * (42_479 - 12_570) + 0.24 * (50_270 - 42_479 - 500) + 0.44 * 15_797
    assert tax(person, year=2027) == pounds(later)


def test_gains_bear_18_percent_in_what_is_left_of_the_basic_band_and_then_24():
    due = tax(retired(45_270, gains=13_000, exempt_interest=9_000))
    assert due == pounds(0.2 * 32_700 + 0.18 * 5_000 + 0.24 * 5_000)


@pytest.mark.parametrize(
    ("age", "pay", "due"),
    [(60, 12_570, 0), (60, 30_000, 0.08 * 17_430), (60, 60_000, 3_016 + 194.60), (66, 60_000, 0)],
)
def test_national_insurance_is_on_pay_alone_until_pension_age(age, pay, due):
    answer = net({"age": age, "pay": pay, "private_pension": 10_000})
    assert answer["contributions"] == pounds(due)
    assert answer["net_income"] == pounds(pay + 10_000 - answer["income_tax"] - due)
