"""Japan's 2018 rules, held to a scalar oracle and to cases with the arithmetic written out."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from service.scenario.countries.japan import PublicPensionInput
from simulation.household import Person
from simulation.pensions.japan_tax import Taxpayers, tax_and_premiums
from simulation.pensions.slide import Slide
from tests.simulation.slow_japan import net_income as slow_net_income

YEARS = 28
HOUSEHOLDS = 30
HISTORIES = 6
DEATH_RULES = ("survivor_claims", "survivor_keeps_deferring", "nothing_paid")
TAXATIONS = ("increased_pension", "scaled_net_income", "none")


def product(people, claim_ages, years_lived, prices, options, money_unit=1.0):
    """The product's answer, taking and returning yen whatever the unit it works in."""
    rules = PublicPensionInput.model_validate(options).build(money_unit)
    in_units = tuple(
        replace(
            person,
            basic_pension=person.basic_pension / money_unit,
            employee_pension=person.employee_pension / money_unit,
        )
        for person in people
    )
    lived = np.array(years_lived, dtype=np.int64)
    return money_unit * rules.net_income(
        in_units, tuple(claim_ages), lived, np.array(prices, dtype=np.float64)
    )


def draw_age(rng, low, high):
    whole_years = float(rng.randint(low, high))
    whole_months = rng.randint(12 * low, 12 * high) / 12
    return rng.choice([whole_years, whole_months, rng.uniform(low, high)])


def draw_person(rng):
    # Mostly small pensions, where the exemptions and reliefs crowd together.
    most = rng.choice([0, 0, 5e5, 1e6, 1.5e6, 2e6, 3e6, 6e6, 12e6, 12e6, 60e6])
    return Person(
        age=draw_age(rng, 50, 70),
        sex=rng.choice(["male", "female"]),
        basic_pension=rng.choice([0.0, 779_300.0, 779_300.0, rng.uniform(0, 9e5)]),
        employee_pension=rng.uniform(0, most),
    )


def draw_years_lived(rng):
    return rng.choice([0, rng.randint(0, 8), rng.randint(0, YEARS), YEARS, YEARS])


def draw_prices(rng):
    low, high = rng.choice([(0, 0), (0.0065, 0.0065), (-0.01, -0.01), (-0.02, 0.04), (0, 0.03)])
    return np.cumprod([1 + rng.uniform(low, high) for _ in range(YEARS)]).tolist()


def draw_slide(rng):
    return {"rate": rng.uniform(0, 0.02), "years": rng.choice([0, 1, rng.randint(2, 25), 40])}


@pytest.mark.parametrize(
    ("taxation", "death_rule", "increment", "follow"),
    list(itertools.product(TAXATIONS, DEATH_RULES, [False, True], [False, True])),
)
def test_random_households_match_the_oracle(taxation, death_rule, increment, follow):
    rng = random.Random(f"{taxation} {death_rule} {increment} {follow}")
    for _ in range(HOUSEHOLDS):
        options = {
            "deferral_increment": rng.choice([0.084, rng.uniform(0, 0.12)]),
            "early_reduction": rng.choice([0.06, rng.uniform(0, 0.1)]),
            "slide": {
                "basic": draw_slide(rng),
                "employee": draw_slide(rng),
                "survivor": rng.choice([None, draw_slide(rng)]),
                "nominal_floor": rng.choice([False, True]),
            },
            "survivor_gets_increment": increment,
            "death_during_deferral": death_rule,
            "taxation": taxation,
            "thresholds_follow_prices": follow,
        }
        people = [draw_person(rng) for _ in range(rng.choice([1, 2, 2, 2]))]
        claim_ages = [draw_age(rng, 60, 70) for _ in people]
        histories = [[draw_years_lived(rng) for _ in people] for _ in range(HISTORIES)]
        prices = [draw_prices(rng) for _ in range(rng.choice([1, HISTORIES]))]
        money_unit = rng.choice([1.0, 1e6])

        actual = product(people, claim_ages, histories, prices, options, money_unit)

        assert actual.shape == (HISTORIES, YEARS)
        for row, lived, levels in zip(actual, histories, itertools.cycle(prices)):
            expected = slow_net_income(people, claim_ages, lived, levels, options)
            case = (people, claim_ages, lived, options, money_unit)
            assert row.tolist() == pytest.approx(expected, rel=1e-10, abs=1e-3), case


# Worked cases. Each holds both the product and the oracle to a literal figure.

NO_SLIDE = {"rate": 0.0, "years": 0}
PLAIN = {
    "deferral_increment": 0.084,
    "early_reduction": 0.06,
    "slide": {"basic": NO_SLIDE, "employee": NO_SLIDE, "survivor": None, "nominal_floor": True},
    "survivor_gets_increment": False,
    "death_during_deferral": "survivor_claims",
    "taxation": "increased_pension",
    "thresholds_follow_prices": True,
}


@pytest.fixture(params=["oracle", "product in yen", "product in millions"])
def income(request):
    def yearly(people, claim_ages, years_lived, prices, **changes):
        options = PLAIN | changes
        if request.param == "oracle":
            return slow_net_income(people, claim_ages, years_lived, prices, options)
        money_unit = 1.0 if request.param == "product in yen" else 1e6
        return product(people, claim_ages, [years_lived], [prices], options, money_unit)[0].tolist()

    return yearly


def man(age, basic, employee=0):
    return Person(age, "male", basic, employee)


def woman(age, basic, employee=0):
    return Person(age, "female", basic, employee)


def yen(*amounts):
    return pytest.approx(list(amounts), abs=0.01)


@pytest.mark.parametrize(
    ("claim_age", "expected"),
    [
        (60, 700_000),  # 60 months × 0.5% off
        (64.5, 970_000),  # 6 × 0.5% off
        (65, 1_000_000),
        (65.75, 1_000_000),  # under 12 months
        (66, 1_084_000),  # 12 × 0.7%
        (66.08, 1_091_000),  # 13 × 0.7%
        (66.15, 1_091_000),  # 13.8 months count as 13
        (70, 1_420_000),  # 60 × 0.7%
    ],
)
def test_claim_age_scales_the_pension(income, claim_age, expected):
    paid = income([man(70, 400_000, 600_000)], [claim_age], [1], [1], taxation="none")
    assert paid == yen(expected)


def test_first_year_is_pro_rata_and_the_year_of_death_is_unpaid(income):
    # 18 months add 12.6%, and half of the year from 66 to 67 is paid.
    paid = income([man(65, 1_000_000)], [66.5], [3], [1] * 4, taxation="none")
    assert paid == yen(0, 563_000, 1_126_000, 0)


def test_single_pensioner_is_exempt_up_to_1_55m(income):
    # Income 350,000, tested as 200,000, so 70% relief. Health 15,300 + 9.54% × 20,000 = 17,208.
    # Care 0.75 × 70,428 = 52,821. No tax.
    assert income([man(65, 1_550_000)], [65], [1], [1]) == yen(1_479_971)
    # 100 more: health 17,217.54, care 1.2 × 70,428 = 84,513.60, and the levy of 5,000.
    assert income([man(65, 1_550_100)], [65], [1], [1]) == yen(1_443_368.86)


def test_pensioner_with_a_dependent_spouse_is_exempt_up_to_2_11m(income):
    wife = woman(65, 779_300)
    # Income 910,000, tested as 760,000, so 50% relief. Health 25,500 + 9.54% × 580,000 = 80,832
    # and 25,500. Care 52,821 and 0.45 × 70,428 = 31,692.60. Income tax 5.105% × (910,000 −
    # 133,653 − 760,000) = 834.51. In all 191,680.11 of 2,889,300.
    assert income([man(65, 2_110_000), wife], [65, 65], [1, 1], [1]) == yen(2_697_619.89)
    # 100 more: health 80,841.54 and 25,500, care 84,513.60 and 0.9 × 70,428 = 63,385.20, the levy
    # of 5,000, and no income tax. In all 259,240.34 of 2,889,400.
    assert income([man(65, 2_110_100), wife], [65, 65], [1, 1], [1]) == yen(2_630_159.66)


def test_large_pension_after_75(income):
    # Income 0.85 × 5m − 785,000 = 3,465,000. Health 45,116 + 8.81% × 3,135,000 = 321,309.50.
    # Care 1.7 × 70,428 = 119,727.60. That leaves 3,023,962.90 before the basic deductions.
    # Income tax 1.021 × (10% × 2,643,962.90 − 97,500) = 170,401.11.
    # Resident tax 5,000 + 10% × 2,693,962.90 − 2,500 = 271,896.29.
    assert income([man(75, 800_000, 4_200_000)], [65], [1], [1]) == yen(4_116_665.50)


def test_widow_is_exempt_and_her_survivors_pension_counts_in_nothing(income):
    # Her own 2m is income of 800,000, tested as 650,000, so 20% relief. Health 40,800 + 9.54% ×
    # 470,000 = 85,638. Care 52,821. Income tax 5.105% × (800,000 − 138,459 − 380,000) = 14,372.67.
    # The survivor's pension is 3/4 × 4m − 1.2m = 1.8m.
    people = [man(65, 800_000, 4_000_000), woman(65, 800_000, 1_200_000)]
    assert income(people, [65, 65], [0, 1], [1]) == yen(3_647_168.33)


def test_health_premium_is_owed_while_deferring(income):
    # 30% of 51,000 for health and 31,692.60 for care.
    assert income([man(65, 779_300)], [70], [1], [1]) == yen(-46_992.60)


@pytest.mark.parametrize("money_unit", [1.0, 1e4, 1e6])
def test_indexed_pension_on_an_indexed_threshold_stays_exempt(money_unit):
    # The single pensioner above keeps 1,479,971 in today's money, whatever the rounding error.
    # The oracle makes no such promise for a tie.
    prices = [1.0065**year for year in range(1, 11)]
    paid = product([man(65, 1_550_000)], [65], [[10]], [prices], PLAIN, money_unit)
    assert paid[0].tolist() == yen(*(1_479_971 * price for price in prices))


def test_thresholds_fixed_in_yen_end_the_exemption(income):
    people = [man(65, 1_550_000)]
    # 1,705,000 is income of 505,000, tested as 355,000, so 50% relief. Health 25,500 + 9.54% ×
    # 175,000 = 42,195. Care 84,513.60. Resident tax 5,000 + (10% − 5%) × 48,291.40 = 7,414.57.
    assert income(people, [65], [1], [1.1], thresholds_follow_prices=False) == yen(1_570_876.83)


def test_scaled_net_income_is_the_papers_equation_2_1(income):
    # Nothing until the claim, then the undeferred 1,479,971 × (1 + 3 × 0.084).
    paid = income([man(65, 1_550_000)], [68], [5], [1] * 5, taxation="scaled_net_income")
    assert paid == yen(0, 0, 0, 1_852_923.692, 1_852_923.692)


@pytest.mark.parametrize(
    ("prices", "floor", "expected"),
    [
        # Inflation of 0.65% is under the slide: flat for three years, then following prices.
        ([1.0065, 1.0065**2, 1.0065**3, 1.0065**4], True, (1e6, 1e6, 1e6, 1_006_500)),
        # Deflation of 1% passes through. Of 5% next year 2% is taken, and of 5% after that 1%.
        ([0.99, 1.0395, 1.091475, 1.091475], True, (990_000, 1_019_700, 1_060_488, 1_060_488)),
        # Without the floor 1% goes in each of three years.
        ([1, 1, 1, 1], False, (990_000, 980_100, 970_299, 970_299)),
    ],
)
def test_slide(income, prices, floor, expected):
    slide = PLAIN["slide"] | {"basic": {"rate": 0.01, "years": 3}, "nominal_floor": floor}
    paid = income([man(65, 1_000_000)], [65], [4], prices, slide=slide, taxation="none")
    assert paid == yen(*expected)


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        (0, 1_600_000),  # 700,000 + 3/4 × 1.2m
        (400_000, 1_600_000),  # 3/4 × 1.2m is above (1.2m + 400,000) / 2
        (800_000, 1_700_000),  # 700,000 + (1.2m + 800,000) / 2
        (1_500_000, 2_200_000),  # her own pensions alone
    ],
)
def test_survivors_pension_leaves_out_the_increment(income, own, expected):
    people = [man(70, 779_300, 1_200_000), woman(70, 700_000, own)]
    assert income(people, [70, 65], [0, 1], [1], taxation="none") == yen(expected)


@pytest.mark.parametrize(
    ("death_rule", "increment", "expected"),
    [
        # Both plan on 68 and he dies at 66. Her 700,000 is 758,800 from 66 or 876,400 from 68.
        # The survivor's 900,000 is 975,600 with one year's increment or 1,126,800 with three.
        ("survivor_claims", False, (0, 1_658_800, 1_658_800, 1_658_800)),
        ("survivor_claims", True, (0, 1_734_400, 1_734_400, 1_734_400)),
        ("survivor_keeps_deferring", False, (0, 900_000, 900_000, 1_776_400)),
        ("nothing_paid", False, (0, 0, 0, 1_776_400)),
        ("nothing_paid", True, (0, 0, 0, 2_003_200)),
    ],
)
def test_death_during_deferral(income, death_rule, increment, expected):
    people = [man(65, 779_300, 1_200_000), woman(65, 700_000)]
    options = {"death_during_deferral": death_rule, "survivor_gets_increment": increment}
    assert income(people, [68, 68], [1, 4], [1] * 4, taxation="none", **options) == yen(*expected)


@pytest.mark.parametrize(
    ("survivor", "expected"),
    [
        (woman(54, 0), (900_000,) * 7),
        (man(54, 0), (0,) * 7),
        (man(55, 0), (0, 0, 0, 0, 0, 900_000, 900_000)),
        (man(55.5, 0), (0, 0, 0, 0, 450_000, 900_000, 900_000)),
    ],
)
def test_only_a_widower_has_age_limits(income, survivor, expected):
    people = [survivor, woman(60, 0, 1_200_000)]
    assert income(people, [65, 65], [7, 0], [1] * 7, taxation="none") == yen(*expected)


def test_survivor_under_65_gets_only_the_larger_pension(income):
    # Her own is 70% × 700,000 = 490,000. It is added to the survivor's 900,000 only from 65.
    people = [man(70, 0, 1_200_000), woman(64, 700_000)]
    assert income(people, [65, 60], [0, 2], [1, 1], taxation="none") == yen(900_000, 1_390_000)


@pytest.mark.parametrize("members", [1, 2])
def test_the_tax_on_plain_arrays_is_what_the_kernel_takes_off(members):
    people = (Person(65, "male", 779_300, 2.1e6), Person(73, "female", 779_300, 4e5))[:members]
    pensions = np.array([one.basic_pension + one.employee_pension for one in people])
    rules = replace(
        PublicPensionInput().build(1.0),
        **dict.fromkeys(("basic_slide", "employee_slide"), Slide(0, 0, False)),
        taxation="increased_pension",
    )
    net = rules.net_income(people, (65,) * members, np.full((1, members), 9), np.ones((1, 9)))
    ages, alive = np.array([one.ages(9) for one in people])[:, None], np.ones((members, 1, 9), bool)
    taxpayers = Taxpayers(pensions[:, None, None] * alive, ages, alive, ~alive)
    charges = tax_and_premiums(rules.parameters["tax"], taxpayers).sum(axis=0)
    assert charges.min() > 200_000
    assert net == pytest.approx(pensions.sum() - charges)
