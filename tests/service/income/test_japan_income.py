"""One year in Japan, against published examples, another calculator and plain arithmetic.

Official bills are rounded down at several steps, so a published figure is met within 500 yen.
"""

import pytest

from tests.requests import run

CARE = 74_700
NATIONAL_FLAT, NATIONAL_RATE = 47_600 + 17_600 + 1_873, 0.0751 + 0.0280 + 0.0027


def net(*people, **more):
    return run("income/net", {"rules": "japan-2026", "people": people} | more)


def aged(age, pension=0, **more):
    return {"age": age, "pension": pension} | more


def published(yen):
    return pytest.approx(yen, abs=500)


def taxes(answer):
    return answer["income_tax"], answer["local_tax"]


@pytest.mark.parametrize(("pension", "premium"), [(15e5, 15_200), (30e5, 203_600), (35e5, 249_100)])
def test_tokyos_own_examples_of_the_premium_from_75(pension, premium):
    assert net(aged(78, pension))["health_premium"] == published(premium)


def test_kei3s_pensioner_of_62():
    answer = net(aged(62, 24e5))
    assert (answer["health_premium"], *taxes(answer)) == published((227_333, 13_100, 89_100))
    assert answer["care_premium"] == 0


def test_kei3s_widow_of_78():
    answer = net(aged(78, 26e5, widowed=True, premiums=256_746))
    assert sum(taxes(answer)) == published(57_200)
    assert answer["net_income"] == published(26e5 - 256_746 - 57_200)


@pytest.mark.parametrize(("pay", "due"), [(15e5, (26_500, 115_500)), (40e5, (157_700, 315_500))])
def test_kei3s_pensioner_who_is_also_paid(pay, due):
    assert taxes(net(aged(68, 20e5, pay=pay, premiums=0))) == published(due)


@pytest.mark.parametrize(
    ("income", "premiums", "due"),
    [
        ({"pay": 15e5}, 75_734 + 138_348 + 7_686, (0, 13_200)),
        ({"pay": 25e5}, 120_220 + 219_600 + 12_816, (14_100, 91_100)),
        ({"pay": 50e5}, 246_449 + 450_180 + 25_623, (91_700, 243_100)),
        ({"pay": 50e5}, 395_645 + 213_810 + 25_623, (96_100, 251_800)),
        ({"annuity": 50e5}, 547_219 + 213_810, (292_100, 383_200)),
    ],
)
def test_taxes_in_the_tests_of_kei3(income, premiums, due):
    """These figures, and the next test's, are from github.com/JapanFinance/kei3."""
    assert taxes(net(aged(35, premiums=premiums, **income))) == published(due)


@pytest.mark.parametrize(("income", "premium"), [(4e6, 406_000 + 10_500), (20e6, 850_000 + 21_000)])
def test_premiums_from_75_in_the_tests_of_kei3(income, premium):
    assert net(aged(80, annuity=income))["health_premium"] == published(premium)


@pytest.mark.parametrize(
    ("lump_sum", "years", "due"),
    [(8e6, 10 + 2 / 12, (91_890, 180_000)), (23e6, 29 + 2 / 12, (380_322, 400_000))],
)
def test_the_tax_agencys_lump_sums(lump_sum, years, due):
    answer = net(aged(60, lump_sum=lump_sum, membership_years=years))
    assert taxes(answer) == published(due)
    assert answer["health_premium"] == pytest.approx(0.3 * (NATIONAL_FLAT + 17_800))


def test_a_lump_sums_allowance_is_at_least_800_000():
    answer = net(aged(60, lump_sum=1e6, membership_years=1))
    assert taxes(answer) == pytest.approx((100_000 * 0.05 * 1.021, 10_000))


@pytest.mark.parametrize(
    ("pension", "paid", "exempted", "monthly"),
    [
        (800_000, 480, 0, 5_620),
        (500_000, 240, 60, 4_281),
        (876_500, 480, 0, 2_810),
        (831_700, 480, 0, 5_328),
        (926_500, 480, 0, 0),
        (826_500, 240, 240, (5_620 + 11_768) / 2),
        (876_500, 240, 240, 5_620 / 2 / 2),
    ],
)
def test_the_support_benefit(pension, paid, exempted, monthly):
    answer = net(aged(67, pension, paid_months=paid, exempted_months=exempted))
    assert answer["means_tested_benefits"] == pytest.approx(12 * monthly, abs=12)


@pytest.mark.parametrize(("year", "limit"), [(2026, 924_100), (2028, 926_500)])
def test_the_support_benefits_limits_are_lower_for_those_born_by_april_1956(year, limit):
    benefit = net(aged(71, 876_500, paid_months=480), year=year)["means_tested_benefits"]
    assert benefit == pytest.approx(12 * 5_620 * (limit - 876_500) / 100_000)


def test_the_support_benefit_needs_65_a_pension_and_a_household_that_is_exempt():
    def benefit(*people):
        return net(*people)["means_tested_benefits"]

    hers = aged(67, 7e5, paid_months=480)
    assert benefit(hers, aged(67, 211e4)) == 12 * 5_620
    assert benefit(hers, aged(67, 212e4)) == 0
    assert benefit(hers | {"age": 64}) == benefit(hers | {"pension": 0}) == 0


@pytest.mark.parametrize("kind", ["interest", "dividends", "gains"])
def test_investments_bear_20_315_percent_and_change_no_premium(kind):
    without, answer = net(aged(70, 8e5)), net(aged(70, 8e5, **{kind: 100_000}))
    assert taxes(answer) == pytest.approx((15_315, 5_000))
    assert answer["net_income"] - without["net_income"] == pytest.approx(100_000 - 20_315)


def test_income_in_a_nisa_is_kept_whole():
    gained = (
        net(aged(70, 3e6, exempt_interest=4e5))["net_income"] - net(aged(70, 3e6))["net_income"]
    )
    assert gained == pytest.approx(4e5)


def test_instalments_from_a_pot_share_the_pension_deduction_and_an_annuity_has_none():
    pot, annuity = (
        net(aged(70, 5e5, premiums=0, **{kind: 15e5})) for kind in ("private_pension", "annuity")
    )
    assert pot["local_tax"] == pytest.approx(0.1 * (20e5 - 11e5 - 430_000) + 2_500)
    assert annuity["local_tax"] == pytest.approx(0.1 * (15e5 - 430_000) + 2_500)


@pytest.mark.parametrize(("age", "is_due"), [(39, False), (40, True), (64, True), (65, False)])
def test_the_health_premium_has_a_part_for_care_from_40_to_64(age, is_due):
    answer = net(aged(age, annuity=2_430_000))
    care_part = is_due * (17_800 + 0.0243 * 2e6)
    assert answer["health_premium"] == pytest.approx(
        NATIONAL_FLAT + NATIONAL_RATE * 2e6 + care_part
    )
    assert answer["care_premium"] == pytest.approx((age >= 65) * 1.5 * CARE)


def test_each_part_of_the_health_premium_has_its_cap():
    premium = net(aged(60, annuity=15e6))["health_premium"]
    assert premium == 670_000 + 260_000 + 30_000 + 170_000


@pytest.mark.parametrize(
    ("over", "relief"),
    [(0, 0.7), (1, 0.5), (310_000, 0.5), (310_001, 0.2), (570_000, 0.2), (570_001, 0)],
)
def test_the_relief_steps_of_the_health_premium(over, relief):
    # A pensioner's income is tested less a further 150,000.
    premium = net(aged(70, 11e5 + 150_000 + 430_000 + over))["health_premium"]
    assert premium == pytest.approx((1 - relief) * NATIONAL_FLAT + NATIONAL_RATE * (150_000 + over))


@pytest.mark.parametrize(("year", "relief"), [(2026, 0.72), (2027, 0.72), (2028, 0.7)])
def test_the_top_relief_from_75_is_larger_for_two_years(year, relief):
    premium = net(aged(80, 8e5), year=year)["health_premium"]
    assert premium == pytest.approx((1 - relief) * 53_300 + 0.3 * 1_300)


@pytest.mark.parametrize(("pension", "multiple"), [(826_500, 0.285), (826_501, 0.485)])
def test_the_care_premiums_lowest_band(pension, multiple):
    assert net(aged(70, pension))["care_premium"] == pytest.approx(multiple * CARE)


def test_a_widow_deducts_more_up_to_an_income_of_5_million_and_a_widower_does_not():
    def saved(income, **more):
        person = aged(70, annuity=income, premiums=0, **more)
        return sum(taxes(net(person))) - sum(taxes(net(person | {"widowed": True})))

    assert saved(2e6) == pytest.approx(270_000 * 0.05 * 1.021 + 26_000 + 0.05 * 10_000)
    assert saved(5e6) == pytest.approx(270_000 * 0.2 * 1.021 + 26_000)
    assert saved(5e6 + 1) == saved(2e6, sex="male") == 0


def test_a_widow_is_exempt_from_resident_tax_up_to_an_income_of_1_35_million():
    exempt, taxed = (net(aged(60, pay=pay, widowed=True)) for pay in (2_090_000, 2_091_000))
    assert exempt["local_tax"] == 0
    assert taxed["local_tax"] > 40_000


def test_a_spouse_with_little_income_brings_a_deduction_that_is_larger_from_70():
    for age, national, local in ((68, 380_000, 330_000), (72, 480_000, 380_000)):
        answer = net(aged(72, 32e5, premiums=250_000), aged(age, 8e5, premiums=0))
        income, gap = 21e5 - 250_000, 50_000 + national - local
        assert taxes(answer) == pytest.approx(
            (
                0.05 * 1.021 * (income - 1_040_000 - national),
                0.1 * (income - 430_000 - local) - 0.05 * gap + 5_000,
            )
        )


@pytest.mark.parametrize(
    ("pay", "year", "income"),
    [
        (15e5, 2027, 15e5 - 740_000),
        (15e5, 2028, 15e5 - 690_000),
        (30e5, 2026, 0.7 * 30e5 - 80_000),
        (75e5, 2026, 0.9 * 75e5 - 1_100_000),
        (100e5, 2026, 100e5 - 1_950_000),
    ],
)
def test_the_deduction_from_pay(pay, year, income):
    local_tax = net(aged(60, pay=pay, premiums=0), year=year)["local_tax"]
    assert local_tax == pytest.approx(0.1 * (income - 430_000) - 2_500 + 5_000)


def test_from_2027_the_deductions_from_pay_and_a_pension_stop_at_2_8_million():
    now, later = (net(aged(68, 2e6, pay=9e6, premiums=0), year=year) for year in (2026, 2027))
    lost = 1_950_000 + 1_100_000 - 2_800_000
    assert later["local_tax"] - now["local_tax"] == pytest.approx(0.1 * lost)


@pytest.mark.parametrize(
    ("people", "shares", "cap"),
    [
        ([aged(78, 8e5)], [0.1], 180_000),
        ([aged(78, 15e5)], [0.1], 290_000),
        ([aged(67, 8e5)], [0.3], 290_000),
        ([aged(78, 19e5)], [0.1], 410_000),
        ([aged(78, 24e5)], [0.2], 530_000),
        ([aged(78, 382e4)], [0.2], 530_000),
        ([aged(78, 383e4)], [0.3], 530_000),
        ([aged(72, 24e5)], [0.2], 530_000),
        ([aged(72, 40e5)], [0.3], 530_000),
        ([aged(78, 25e5), aged(76, 69e4)], [0.1, 0.1], 530_000),
        ([aged(78, 25e5), aged(76, 70e4)], [0.2, 0.2], 530_000),
        ([aged(78, 44e5), aged(76, 79e4)], [0.2, 0.2], 530_000),
        ([aged(78, 44e5), aged(76, 80e4)], [0.3, 0.3], 530_000),
    ],
)
def test_income_sets_the_medical_share_and_the_yearly_cap(people, shares, cap):
    answer = net(*people)
    assert (answer["medical_shares"], answer["medical_cap"]) == (shares, cap)
