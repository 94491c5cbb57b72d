"""Accounts, against a plain ledger and against what must hold of any."""

import numpy as np
import pytest

from service.core.errors import InvalidInputError
from tests.households import CERTAIN, man, woman, yearly
from tests.requests import example, run
from tests.savers import (
    BOND_YIELD,
    JAPAN,
    JAPAN_COUPLE,
    JAPAN_PLAN,
    RETURN,
    UK,
    UK_COUPLE,
    UK_PLAN,
    account,
    annuity,
    briton,
    living,
    markets,
    pot,
    random_couple,
)
from tests.simulation.plain_ledger import Ledger

BOTH = pytest.mark.parametrize(
    ("body", "plan"), [(UK_COUPLE, UK_PLAN), (JAPAN_COUPLE, JAPAN_PLAN)], ids=["uk", "japan"]
)
NO_GROWTH = {"markets": markets(0), "cash_interest_rate": 0}
IN_CARE = {"onset": [{"from_age": 0, "yearly_chance": 1}], "yearly_cost": 55_000}


def as_claimed(body):
    return {"claim_ages": [person["claimed_at"] for person in body["people"]]}


def evaluate(body, plan=None, years_lived=None):
    return run("plans/evaluate", living(body, years_lived) | {"plan": plan or as_claimed(body)})


def plain_ledger(body, plan, years_lived=None):
    body = living(body, years_lived)["scenario"]
    return Ledger(body, plan["claim_ages"], plan.get("purchases", {}), years_lived, BOND_YIELD)


def stated(answer, figure, name=None):
    figures = [year["statement"][figure] for year in answer["by_year"]]
    return np.array([one if name is None else one.get(name, 0) for one in figures])


def totals(answer, figure):
    return np.array([sum(amounts.values()) for amounts in stated(answer, figure)])


def assert_matches(body, plan, years_lived=None):
    """Every figure is the plain ledger's, to a hundredth of a yen or a pound."""
    answer, ledger = evaluate(body, plan, years_lived), plain_ledger(body, plan, years_lived)
    assert answer["paid_from"] == pytest.approx(ledger.paid_from, abs=0.01)
    books = ledger.run([RETURN] * body["years"], RETURN)
    for year, expected in zip(answer["by_year"], books, strict=False):
        found = year["statement"] | {"wealth": year["expected_wealth"]}
        for figure, amount in expected.items():
            if figure in ("drawn", "saved"):
                none = dict.fromkeys(expected["balances"], 0)
                found[figure], amount = none | found[figure], none | amount
            assert found[figure] == pytest.approx(amount, abs=0.01), (year["year"], figure)
    return books


@BOTH
@pytest.mark.parametrize("years_lived", [None, [3, 30], [30, 14], [8, 25], [0, 30], [30, 1]])
def test_a_couple_with_every_kind_of_account_matches_a_plain_ledger(body, plan, years_lived):
    books = assert_matches(body, plan, years_lived)
    assert books[0]["wealth"] > 0 > books[-1]["wealth"]
    assert not any(books[-1]["balances"].values())


@BOTH
@pytest.mark.parametrize("years_lived", [[2, 30], [9, 30], [30, 1]])
def test_a_survivor_who_inherits_a_part_matches_a_plain_ledger(body, plan, years_lived):
    part = [one | {"survivor_share": 0.6} if "person" in one else one for one in body["accounts"]]
    assert_matches(body | {"accounts": part}, plan, years_lived)


@BOTH
def test_a_couple_who_save_each_year_match_a_plain_ledger(body, plan):
    rich = [one | {"employee_pension": 0.6 * body["living_cost"]} for one in body["people"][:1]]
    thrifty = {"people": rich + body["people"][1:], "living_cost": 0.15 * body["living_cost"]}
    books = assert_matches(body | thrifty, plan)
    assert all(sum(year["saved"].values()) > 0 for year in books)
    assert any(year["saved"]["taxable_0"] > 0 for year in books)


@BOTH
@pytest.mark.parametrize("years_lived", [None, [30, 4]])
def test_the_spending_rule_looks_at_the_open_accounts(body, plan, years_lived):
    rule = {"flexible_share": 0.2, "flexible_below": 5 * body["living_cost"]}
    with_rule = assert_matches(body | rule, plan, years_lived)
    without = plain_ledger(body, plan, years_lived).run([RETURN] * 30, RETURN)
    assert with_rule[-1]["wealth"] > without[-1]["wealth"] + 0.2 * body["living_cost"]


@BOTH
@pytest.mark.parametrize(
    "order",
    [
        ["pension_pot", "tax_free", "taxable", "cash"],
        ["tax_free"],
        ["basic_rate_pot", "taxable", "allowances"],
    ],
)
def test_an_order_of_ones_own_matches_a_plain_ledger(body, plan, order):
    assert_matches(body | {"draw_order": order}, plan, [11, 30])


@BOTH
def test_each_start_year_of_a_history_with_ups_and_downs_matches_a_plain_ledger(body, plan):
    stocks = np.random.default_rng(3).normal(0.05, 0.22, 30).round(3).tolist()
    body, lived = body | {"years": 14}, [9, 14]
    history = {"first_year": 1990, "stocks": stocks, "bonds": [0] * 30, "inflation": [0] * 30}
    answer = run("plans/backtest", living(body, lived) | {"plan": plan, "history": history})
    assert 0 < answer["short_share"] < 1
    for start, cohort in enumerate(answer["cohorts"]):
        books = plain_ledger(body, plan, lived).run(stocks[start:], RETURN)
        wealth = [year["wealth"] for year in books]
        assert cohort["final_wealth"] == pytest.approx(wealth[-1], abs=0.01)
        assert cohort["lowest_wealth"] == pytest.approx(min(wealth), abs=0.01)
        short = (1990 + start + year for year, amount in enumerate(wealth) if amount < -0.01)
        assert cohort["first_short_year"] == next(short, None)


@pytest.mark.parametrize("country", [UK, JAPAN], ids=["uk", "japan"])
def test_random_couples_match_a_plain_ledger(country):
    for seed in range(30):
        body, years_lived = random_couple(np.random.default_rng(seed), country)
        assert_matches(body, as_claimed(body), years_lived)


@pytest.mark.parametrize("country", [UK, JAPAN], ids=["uk", "japan"])
def test_nobody_is_in_debt_while_an_open_account_has_money(country):
    years_in_debt = 0
    for seed in range(100, 130):
        body, lived = random_couple(np.random.default_rng(seed), country)
        for at, year in enumerate(evaluate(body, None, lived)["by_year"]):
            held = dict(year["statement"]["balances"])
            assert min(held.values()) >= 0
            for one in (one for one in body["accounts"] if "access_age" in one):
                owner = one["person"]
                if body["people"][owner]["age"] + at < one["access_age"] and at < lived[owner]:
                    del held[one["name"]]
            if year["expected_wealth"] < -0.01:
                years_in_debt += 1
                assert sum(held.values()) < 0.01
            else:
                assert year["expected_wealth"] == pytest.approx(sum(held.values()), abs=0.01)
    assert years_in_debt > 50


@BOTH
@pytest.mark.parametrize("volatility", [0, 0.2])
def test_money_is_conserved_each_year(body, plan, volatility):
    chance = {
        "markets": markets(RETURN, volatility),
        "inflation": {"rate": 0.02, "volatility": volatility / 10},
        "medical": {} if body is JAPAN_COUPLE else body["medical"],
        "simulation": {"paths": 200, "sampling": "plain"},
    }
    answer = evaluate(body | chance, plan)
    held, locked = totals(answer, "balances"), np.zeros(30)
    for one in (one for one in body["accounts"] if "access_age" in one):
        years = one["access_age"] - body["people"][one["person"]]["age"]
        locked[:years] += stated(answer, "balances", one.get("name", "pension_pot_1"))[:years]
    opening = sum(one["balance"] for one in body["accounts"])
    spent = answer["total_premium"] + sum(one["amount"] for one in answer["safe_savings"])
    assert sum(answer["paid_from"].values()) == pytest.approx(spent, abs=0.01)

    returns, worth = stated(answer, "returns"), yearly(answer, "wealth") + locked
    change = np.diff(worth, prepend=opening - spent)
    assert change == pytest.approx(returns + yearly(answer, "balance"), abs=0.01)
    solvent = yearly(answer, "wealth") + locked > held - 0.01
    moved = returns + totals(answer, "saved") - totals(answer, "drawn")
    assert 3 < solvent.sum() < 30
    assert np.diff(held, prepend=opening - spent)[solvent] == pytest.approx(
        moved[solvent], abs=0.01
    )


def test_a_locked_pot_is_not_wealth_until_its_access_age():
    body = JAPAN | NO_GROWTH | {"people": [man(57.5, 0)], "living_cost": 1e6, "years": 5}
    body |= {"accounts": [account("cash", 1.5e6), pot(20e6)], "mortality": {}}
    answer = run(
        "plans/evaluate", {"scenario": body, "plan": {"claim_ages": [65]}, "death_ages": [62.5]}
    )
    assert stated(answer, "balances", "pension_pot_0")[:3].tolist() == [20e6] * 3
    assert [year["shortfall_probability"] for year in answer["by_year"]] == [0, 1, 1, 0, 0]
    assert yearly(answer, "wealth")[0] < 0.5e6 < 14e6 < yearly(answer, "wealth")[3]


def test_accounts_are_emptied_in_the_order_given():
    order = ["tax_free", "pension_pot", "cash", "taxable"]
    body = UK | NO_GROWTH | {"people": [briton(man, 68, 12_570)], "living_cost": 22_570, "years": 4}
    held = [account(kind, 10_000, 0, name=kind) for kind in sorted(order) if kind != "pension_pot"]
    held.append(pot(10_000 / 0.85, name="pension_pot"))
    answer = evaluate(body | {"accounts": held, "draw_order": order})
    assert [list(drawn) for drawn in stated(answer, "drawn")] == [[kind] for kind in order]


@pytest.mark.parametrize(
    ("pots", "tax_free"), [([400_000], 100_000), ([400_000, 800_000], 100_000 + 168_275)]
)
def test_the_tax_free_quarter_stops_at_its_cap(pots, tax_free):
    """MoneyHelper's example. Above 125,140 of other income, every taxed pound bears 45%."""
    body = UK | NO_GROWTH | {"people": [briton(man, 68, 130_000)], "living_cost": 150_000}
    answer = evaluate(body | {"accounts": [pot(amount) for amount in pots]})
    assert totals(answer, "balances")[-1] == 0
    on_pension = 0.2 * 37_700 + 0.4 * (125_140 - 37_700) + 0.45 * (130_000 - 125_140)
    taxed = (stated(answer, "tax") - on_pension).sum() / 0.45
    assert sum(pots) - taxed == pytest.approx(tax_free)


def test_an_annuity_from_a_large_pot_releases_no_more_than_the_cap():
    body = UK | {"people": [briton(man, 68, 12_000)], "living_cost": 60_000}
    body |= {
        "accounts": [pot(1_200_000)],
        "products": [annuity("a", 0, 7, 100, source="pension_pot")],
    }
    answer = evaluate(body, {"claim_ages": [66], "purchases": {"a": 9_000}})
    paid = {"pension_pot_0": 900_000 + 268_275, "spare_cash": -268_275}
    assert answer["paid_from"] == pytest.approx(paid)


@pytest.mark.parametrize(
    ("name", "wealth", "cost"), [("uk-accounts", 2e5, 36e3), ("japan-accounts", 12e6, 3e6)]
)
def test_one_tax_free_account_is_the_same_as_initial_wealth(name, wealth, cost):
    body = example(name, living_cost=cost, survivor_cost_ratio=1, stresses=False, cash_flows=[])
    body = {field: body[field] for field in body if field not in ("accounts", "search")}
    body |= {"people": body["people"][:1], "simulation": {"paths": 300, "sampling": "plain"}}
    heap, held = (
        run("plans/evaluate", {"scenario": body | savings, "plan": {"claim_ages": [68]}})
        for savings in ({"initial_wealth": wealth}, {"accounts": [account("tax_free", wealth)]})
    )
    assert heap["objective"] > 0
    assert held["objective"] == pytest.approx(heap["objective"])
    assert yearly(held, "wealth") == pytest.approx(yearly(heap, "wealth"))


def in_units(value, unit, is_money=False):
    money = ("balance", "gains", "amount", "payment", "price", "living_cost")
    if isinstance(value, dict):
        return {
            name: in_units(one, unit, name in money or name.endswith("_pension"))
            for name, one in value.items()
        }
    if isinstance(value, list):
        return [in_units(one, unit) for one in value]
    return value / unit if is_money else value


@BOTH
@pytest.mark.parametrize("years_lived", [None, [3, 30]])
def test_the_unit_of_money_changes_nothing(body, plan, years_lived):
    bought = plan["purchases"].items()
    in_thousands = {name: units / (1e3 if "ladder" in name else 1) for name, units in bought}
    whole = evaluate(body, plan, years_lived)
    scaled = evaluate(
        in_units(body, 1e3) | {"money_unit": 1e3}, plan | {"purchases": in_thousands}, years_lived
    )
    assert 1e3 * yearly(scaled, "wealth") == pytest.approx(yearly(whole, "wealth"), abs=0.01)
    for figure in ("tax", "social_insurance", "benefits"):
        assert 1e3 * stated(scaled, figure) == pytest.approx(stated(whole, figure), abs=0.01)


def in_care(savings, **changes):
    body = UK | NO_GROWTH | {"people": [briton(man, 72, 12_570)], "living_cost": 12_570}
    return body | {"accounts": [account("tax_free", savings)], "care": IN_CARE} | changes


def test_the_council_pays_for_care_once_capital_is_spent():
    answer = evaluate(in_care(150_000, years=5))
    assert yearly(answer, "wealth") == pytest.approx([95_000, 40_000, 23_250, 23_250, 23_250])
    assert stated(answer, "benefits") == pytest.approx([0, 0, 38_250, 55_000, 55_000])


def test_a_ladder_does_not_hide_capital_from_the_council():
    plan = {"claim_ages": [66], "purchases": {"ladder_20y": 18_000}}
    answer = evaluate(in_care(300_000, years=20, ladders=True, debt_interest_rate=0), plan)
    capital = yearly(answer, "wealth") + [year["safe_savings"] for year in answer["by_year"]]
    helped = stated(answer, "benefits") > 0
    assert helped[6:].all()
    assert capital[helped] == pytest.approx(23_250)


def test_a_widow_on_pension_credit_leaves_an_untaxed_pot_until_last():
    couple = {"people": [briton(man, 68, 9_000), briton(woman, 68, 6_000)], "years": 1}
    body = UK | couple | {"accounts": [pot(20_000), account("tax_free", 10_000, 1)]}
    answer = evaluate(body | {"living_cost": 20_000}, None, [0, 1])
    assert list(stated(answer, "drawn")[0]) == ["tax_free_1"]
    assert stated(answer, "benefits") == pytest.approx([52 * 238 - 6_000 - 0.088 * 21_000])


def first_years_tax(years, death_age):
    body = UK | {"people": [briton(man, 68, 20_000)], "living_cost": 20_000, "years": years}
    body |= {"accounts": [account("tax_free", 2e5)], "products": [annuity("a", 0, 8_000, 1e5)]}
    plan = {"claim_ages": [66], "purchases": {"a": 1}}
    answer = run("plans/evaluate", {"scenario": body, "plan": plan, "death_ages": [death_age]})
    return stated(answer, "tax")[0]


def test_an_annuitys_tax_does_not_foresee_the_buyers_death():
    assert first_years_tax(32, 75) == pytest.approx(first_years_tax(32, 95))


def test_an_annuitys_tax_does_not_depend_on_the_plans_length():
    assert first_years_tax(15, None) == pytest.approx(first_years_tax(32, None), abs=1)


def test_pension_credit_does_not_refund_gains_tax():
    body = UK | NO_GROWTH | {"people": [briton(man, 68, 6_000)], "living_cost": 40_000, "years": 1}
    answer = evaluate(body | {"accounts": [account("taxable", 40_000, gains=40_000)]})
    assert stated(answer, "benefits") == pytest.approx([52 * 238 - 6_000 - 52 * 60])


def test_the_marriage_allowance_is_given_by_whoever_has_it_to_spare():
    people = [{"age": 70, "pension": 10_000}, {"age": 70, "pension": 9_000, "interest": 15_000}]
    answer = run("income/net", {"rules": "uk-2026", "savings": 5e5, "people": people})
    assert answer["income_tax"] == pytest.approx(0.2 * (24_000 - 12_570 - 6_000) - 252)


def test_a_survivor_has_one_isa_limit():
    body = UK | {"people": [briton(man, 68, 9e4), briton(woman, 68, 9e4)], "living_cost": 1e4}
    answer = evaluate(body | {"accounts": [account("tax_free", 1_000)], "years": 2}, None, [1, 2])
    assert stated(answer, "saved", "tax_free") == pytest.approx([40_000, 20_000])


def test_all_of_a_persons_nisas_count_towards_the_lifetime_limit():
    body = JAPAN | {"people": [man(70, 8e5, 8e6, claimed_at=65)], "living_cost": 1e6, "years": 1}
    answer = evaluate(body | {"accounts": [account("tax_free", 1e6), account("tax_free", 16e6)]})
    assert stated(answer, "saved", "tax_free") == pytest.approx([1e6])


BRITON = UK | {"people": [briton(man, 68, 12_000)], "living_cost": 20_000}
JAPANESE = JAPAN | {"people": [man(70, claimed_at=65)]}
CASH, FROM_POT = account("cash", 50_000), annuity("a", 0, 1_000, 10_000, source="pension_pot")


def assert_refused(field, body, **plan):
    with pytest.raises(InvalidInputError) as caught:
        run("plans/evaluate", {"scenario": body, "plan": as_claimed(body) | plan})
    assert (caught.value.status, caught.value.faults[0].field) == (422, field)


@pytest.mark.parametrize(
    ("body", "given", "field"),
    [
        (BRITON, account("pension_pot", 1e4), "person"),
        (BRITON, pot(1e4, 1), "person"),
        (BRITON, account("isa", 1e4), "kind"),
        (BRITON, account("cash", -1), "balance"),
        (BRITON, account("taxable", 1e4, gains=10_001), "gains"),
        (BRITON, account("cash", 1e4, gains=1), "gains"),
        (BRITON, pot(1e4, gains=1), "gains"),
        (BRITON, account("cash", 1e4, access_age=60), "access_age"),
        (BRITON, account("cash", 1e4, survivor_share=0.5), "survivor_share"),
        (BRITON, account("cash", 1e4, 0, survivor_share=0.5), "survivor_share"),
        (BRITON, account("cash", 1e4, name="spare_cash"), "name"),
        (BRITON, account("taxable", 1e4, name="cash"), "name"),
        (BRITON, pot(1e4, tax_free_share=0.3), "tax_free_share"),
        (BRITON, pot(1e4, membership_years=10), "membership_years"),
        (JAPANESE, pot(1e6, tax_free_share=0.25), "tax_free_share"),
        (JAPANESE, pot(1e6, lump_sum_share=0.5), "membership_years"),
    ],
)
def test_a_bad_account_is_refused_by_its_field(body, given, field):
    assert_refused(f"scenario.accounts[1].{field}", body | {"accounts": [CASH, given]})


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"draw_order": ["cash", "cash"]}, "draw_order[1]"),
        ({"draw_order": ["isa"]}, "draw_order[0]"),
        ({"accounts": [], "initial_wealth": 1e4, "draw_order": ["cash"]}, "draw_order"),
        ({"accounts": [], "initial_wealth": 1e4}, "cash_interest_rate"),
        ({"accounts": [CASH, pot(1e4)], "initial_wealth": 6e4}, "initial_wealth"),
        ({"products": [FROM_POT]}, "products[0].source"),
        ({"products": [FROM_POT], "accounts": [pot(1e5, access_age=70)]}, "products[0].source"),
    ],
)
def test_what_does_not_fit_the_accounts_is_refused_by_its_field(changes, field):
    body = BRITON | {"accounts": [CASH]} | changes
    if "draw_order" in changes:
        del body["cash_interest_rate"]
    assert_refused(f"scenario.{field}", body)


@pytest.mark.parametrize("rules", [{}, {"rules": "japan-2026", "taxation": "scaled_net_income"}])
def test_accounts_are_refused_under_rules_that_do_not_tax_them(rules):
    changes = {"people": JAPANESE["people"], "public_pension": rules, "accounts": [CASH]}
    assert_refused("scenario.accounts", CERTAIN | changes)


@pytest.mark.parametrize(("name", "most"), [("a", 7.5), ("b", 5)])
def test_purchases_are_refused_once_their_source_cannot_pay(name, most):
    products = [FROM_POT, annuity("b", 0, 1_000, 10_000)]
    body = BRITON | {"accounts": [CASH, pot(100_000)], "products": products}
    answer = evaluate(body, {"claim_ages": [66], "purchases": {name: most}})
    assert answer["total_premium"] == pytest.approx(10_000 * most)
    assert_refused("plan.purchases", body, purchases={name: 1.001 * most})
