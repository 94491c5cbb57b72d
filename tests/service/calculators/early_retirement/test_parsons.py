"""Parsons (1985). He rounds each pension to the pound before valuing it, hence £6 on values."""

import pytest

from actuarial.early_retirement.basis import Annuities, Basis, Parts
from actuarial.early_retirement.options import Pension, Retirement
from benchmarks.published import PARSONS_ANNUITIES
from tests.requests import example, run

PAST_SERVICE = {35: (6.15, 8.90), 50: (7.05, 10.20), 60: (7.75, 11.20)}
DEFERRED = {35: (0.65, 4.10), 50: (2.40, 7.20), 60: (5.70, 10.50)}
OLD_FACTORS = {"factors": [{"age": 50, "factor": 0.4}, {"age": 60, "factor": 0.725}]}
PENSIONS = {"pension", "escalating_pension", "before_normal_age", "from_normal_age"}
PENSIONS |= {"escalating_from_normal_age", "pension_at_normal_age", "gmp_at_normal_age"}
PENSIONS |= {"value_for_money_pension", "accrued_pension", "accrued_gmp"}


def prices(pair):
    return dict(zip(("level", "escalating"), pair, strict=True))


def leaver(leaving_age, retirement_age, pension, **more):
    """On the printed annuities and reserve factors."""
    annuities = [
        {"age": age} | {name: prices(pair) for name, pair in bricks.items() if name != "life"}
        for age, bricks in PARSONS_ANNUITIES.items()
    ]
    reserves = [
        {"age": age, "past_service": prices(PAST_SERVICE[age]), "deferred": prices(DEFERRED[age])}
        for age in DEFERRED
    ]
    body = example("parsons-systems", annuity_values=annuities, reserve_factors=reserves)
    body |= {"leaving_age": leaving_age, "retirement_ages": [retirement_age], "pension": pension}
    answer = run("early-retirement/options", body | more)
    return answer, {row["option"]: row for row in answer["options"]}


def holds(row, **printed):
    for name, pounds in printed.items():
        assert row[name] == pytest.approx(pounds, abs=1 if name in PENSIONS else 6), name


def test_the_three_factors():
    rows = run("early-retirement/factors", example("parsons-factors"))["rows"]
    printed = {
        "escalating_factor": [0.401, 0.536, 0.725, 1],
        "level_factor": [0.198, 0.335, 0.573, 1],
        "gmp_factor": [0.671, 0.755, 0.860, 1],
    }
    for name, factors in printed.items():
        assert [row[name] for row in rows] == pytest.approx(factors, abs=0.0005)


def test_dividing_out_growth_gives_slightly_higher_factors():
    rows = run("early-retirement/factors", example("parsons-factors", netting="divide"))["rows"]
    assert [row["escalating_factor"] for row in rows] == pytest.approx(
        [0.413, 0.546, 0.731, 1], abs=5e-4
    )


def test_the_reserve_factors_follow_from_the_basis():
    at_65 = Parts(8.75, 12.65)
    flat, rising = Basis(65, 0.09, 0.08), Basis(65, 0.09, escalation_in_deferment=0.05)
    mixed = {35: (2.85, 0.95), 50: (5.00, 3.50), 60: (7.25, 8.20)}
    for age, (rising_then_level, level_then_rising) in mixed.items():
        assert vars(flat.past_service_prices(age, at_65)) == pytest.approx(
            prices(PAST_SERVICE[age]), abs=0.03
        )
        assert vars(rising.deferred_prices(age, at_65)) == pytest.approx(
            prices(DEFERRED[age]), abs=0.03
        )
        assert flat.deferred_prices(age, at_65).escalating == pytest.approx(
            level_then_rising, abs=0.03
        )
        level_later = rising.deferred_prices(age, Parts(8.75, 8.75)).escalating
        assert level_later == pytest.approx(rising_then_level, abs=0.03)


@pytest.mark.parametrize(
    ("age", "rising_after", "rising_before"), [(50, 11.6, 15.5), (60, 11.8, 11.3)]
)
def test_the_annuity_valuation_factors(age, rising_after, rising_before):
    bricks = {name: Parts(*pair) for name, pair in PARSONS_ANNUITIES[age].items()}
    annuities = Annuities(bricks["temporary"], bricks["from_normal_age"])
    assert vars(annuities.life) == pytest.approx(vars(bricks["life"]))
    # These two rows net the rates by subtraction.
    basis = Basis(65, 0.09, escalation_in_payment=1.09 / 1.04 - 1)
    retirement = Retirement(basis, age, Pension(1, 0, 0), 1, annuities, Parts(1, 1))
    grown = (1.09 / 1.04) ** (65 - age)
    assert retirement.value(Parts(1, 0), Parts(0, 1)) == pytest.approx(rising_after, abs=0.06)
    assert retirement.value(Parts(0, 1), Parts(grown, 0)) == pytest.approx(rising_before, abs=0.06)


def test_example_1a():
    _, options = leaver(60, 60, {"level": 1000}, scale=OLD_FACTORS)
    holds(options["unreduced"], value=9400, strain=1650)
    holds(options["type_a"], pension=824, value=7750)
    holds(options["type_b"], pension=606, value=5700)
    holds(options["good"], pension=725, value=6815)


def test_example_1b():
    answer, options = leaver(35, 50, {"level": 1000}, scale=OLD_FACTORS, contributions=2000)
    holds(answer, release=5500, value_for_money_pension=3077)
    holds(options["type_b"], pension=226, value=2400)
    holds(options["good"], pension=400, value=4240, strain=1840)
    holds(options["good"], reserve_at_leaving=1164, release_at_leaving=4986)
    holds(options["value_for_money"], pension=1231, reserve_at_leaving=3582)
    assert "type_a" not in options


def test_example_1c():
    answer, options = leaver(50, 50, {"level": 500, "escalating": 500}, scale=OLD_FACTORS)
    holds(options["type_a"], pension=624, escalating_pension=291, value=8625)
    holds(options["type_b"], pension=319, escalating_pension=206, value=4800)  # Printed as 200.
    holds(options["good"], pension=400, escalating_pension=200, value=5620)
    holds(answer, pension_at_normal_age=1539, release=3825)
    holds(options["bad"], pension=616, escalating_pension=416, value=9400, strain=775)


def test_example_2():
    answer, options = leaver(35, 50, {"level": 750, "gmp": 250})
    holds(answer, gmp_at_normal_age=2663, pension_at_normal_age=3413)
    holds(answer, deferred_reserve=2218, release=3932)
    holds(answer["ages"][0], accrued_gmp=850, accrued_pension=1600)
    holds(options["good"], pension=880, from_normal_age=2663, step_up_value=3923, strain=5060)
    holds(options["bad"], pension=1877, from_normal_age=2663, step_up_value=1729, strain=13434)
    holds(options["bad"], reserve_at_leaving=5937, release_at_leaving=213)
    holds(options["alternative"], pension=413, from_normal_age=3076, strain=2578)
    holds(options["alternative_temporary"], pension=521, from_normal_age=2663, strain=2578)


def test_example_3():
    pension = {"level": 400, "escalating": 400, "gmp": 400}
    answer, options = leaver(50, 50, pension)
    holds(answer, pension_at_normal_age=2485, gmp_at_normal_age=1253)
    holds(answer, past_service_reserve=9720, deferred_reserve=6847, gmp_reserve=3007)
    holds(options["good"], pension=660, escalating_pension=220, before_normal_age=897)
    holds(options["good"], from_normal_age=1253, escalating_from_normal_age=0, value=8895)
    holds(options["bad"], pension=1367, escalating_pension=457, before_normal_age=1860)
    holds(options["bad"], from_normal_age=1860, escalating_from_normal_age=607, value=17342)
    holds(options["alternative"], pension=440, escalating_pension=220, before_normal_age=677)
    temporary = options["alternative_temporary"]
    holds(temporary, pension=625, escalating_pension=347, before_normal_age=999, value=9189)

    _, options = leaver(50, 50, pension, step_up="gmp_part")
    holds(options["good"], from_normal_age=1930, escalating_from_normal_age=457, value=10787)
    holds(options["bad"], from_normal_age=2424, escalating_from_normal_age=950, value=18884)


@pytest.mark.parametrize(
    ("rating", "share", "wife_younger", "tolerance"),
    [(0, 0.5, 3, 0.025), (1, 0.5, 3, 0.04), (1, 2 / 3, 0, 0.02)],
)
def test_the_basic_annuities_come_close_on_the_a55_table(rating, share, wife_younger, tolerance):
    """The paper states neither the widow's fraction nor her age."""

    def value(age, interest_rate, **terms):
        wife = {"life_table": 811, "age": age - wife_younger, "age_rating": rating}
        body = {"life_table": 812, "age": age, "age_rating": rating, "partner": wife}
        body |= {"survivor_share": share, "timing": "continuous", "interest_rate": interest_rate}
        return run("lives/annuity", body | terms)["value"]

    assert value(55, 0.04) == pytest.approx(15.95, rel=tolerance)
    for age, bricks in PARSONS_ANNUITIES.items():
        terms = {
            "temporary": {"term_years": 65 - age},
            "from_normal_age": {"deferred_years": 65 - age},
            "life": {},
        }
        for name, printed in bricks.items():
            ours = [value(age, rate, **terms[name]) for rate in (0.09, 0.04)]
            assert ours == pytest.approx(printed, rel=tolerance)
