import pytest

from tests.requests import example, optimize, paper, run

SMALL = {"paths": 2000, "seed": 4}
# Tuning importance sampling takes longer than a small solve, so tests of other things go without.
PLAIN = SMALL | {"sampling": "plain"}
MONEY = {
    *("basic_pension", "employee_pension", "initial_wealth", "living_cost", "annual_cap"),
    *("payment", "price", "price_per_term_year", "benefit", "annual_premium", "male", "female"),
}


def in_millions(value, name=None):
    if isinstance(value, dict):
        return {key: in_millions(item, key) for key, item in value.items()}
    if isinstance(value, list):
        return [in_millions(item) for item in value]
    return value / 1e6 if name in MONEY else value


@pytest.fixture(scope="module")
def answer():
    return optimize(paper())


@pytest.mark.parametrize("name", ["hibiki-shibahara", "couple"])
def test_the_plan_is_the_same_in_yen_and_in_million_yen(name):
    body = example(name, claim_ages=[65, 67, 70])
    yen = optimize(body)
    millions = optimize(in_millions(body) | {"money_unit": 1e6})
    assert millions["recommended"]["claim_ages"] == yen["recommended"]["claim_ages"]
    for small, large in zip(millions["options"], yen["options"], strict=True):
        assert small["purchases"] == pytest.approx(large["purchases"], rel=1e-6, abs=1e-8)
        assert 1e6 * small["objective"] == pytest.approx(large["objective"], rel=1e-6)
        scaled = {key: 1e6 * value for key, value in small["shortfall"].items()}
        assert scaled == pytest.approx(large["shortfall"], rel=1e-6)


@pytest.mark.parametrize("name", ["couple", "single"])
def test_the_assumptions_repeat_the_result(name):
    first = optimize(example(name, simulation=SMALL))
    assert optimize(first["assumptions"])["options"] == first["options"]


def test_an_option_does_not_depend_on_the_others(answer):
    (alone,) = optimize(paper(claim_ages=[67]))["options"]
    for field in ("purchases", "objective", "shortfall", "by_year"):
        assert alone[field] == answer["options"][2][field]


def test_evaluating_an_option_gives_its_figures(answer):
    option = answer["options"][5]
    plan = {"claim_ages": option["claim_ages"], "purchases": option["purchases"]}
    scored = run("plans/evaluate", {"scenario": paper(), "plan": plan})
    for field in ("products", "objective", "shortfall", "by_year", "terminal_wealth"):
        assert scored[field] == option[field]


def test_each_claim_age_is_offered_the_papers_products(answer):
    at_65, at_68 = answer["options"][0], answer["options"][3]
    assert [item["term_years"] for item in at_65["products"]] == [None, None, 15, 15]
    assert [item["term_years"] for item in at_68["products"]] == [3, 3, 15, 15]
    for item in at_68["products"][:2]:
        assert item["premium"] == pytest.approx(2_700_000 * item["units"])


def test_the_recommendation_is_the_safest_on_fresh_paths_and_ties_are_marked(answer):
    options, best = answer["options"], answer["recommended"]
    assert best == min(options, key=lambda option: option["shortfall"]["estimate"])
    assert [option["tied_with_best"] for option in options][::5] == [False, False]
    for option in options:
        excess = option["shortfall"]["estimate"] - best["shortfall"]["estimate"]
        assert option["excess_shortfall"]["estimate"] == pytest.approx(excess)
    assert sum(option["tied_with_best"] for option in options) > 1
    assert any("too few to trust" in warning for warning in answer["warnings"])
    assert any("fitted to a handful" in warning for warning in answer["warnings"])
    assert not answer["options"][5]["warnings"]
    assert any("cannot tell" in warning for warning in answer["warnings"])


def test_a_wealthy_household_is_told_that_the_choice_is_flat_and_the_risk_not_zero():
    rich = optimize(paper(initial_wealth=1e8, claim_ages=[70, 65, 67], simulation=SMALL))
    margins = [o["terminal_wealth"]["at_horizon"]["percentiles"]["p5"] for o in rich["options"]]
    assert rich["recommended"] == rich["options"][margins.index(max(margins))]
    assert "choice is flat" in rich["warnings"][1]
    for option in rich["options"]:
        assert (option["total_premium"], option["tied_with_best"]) == (0, True)
        assert option["shortfall"]["estimate"] == 0 < option["shortfall"]["high"]
    assert "not zero risk" in rich["warnings"][0]


@pytest.fixture(scope="module")
def unremarkable():
    return " ".join(
        optimize(paper(simulation=PLAIN, claim_ages=[66], max_total_premium=1e6))["warnings"]
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"initial_wealth": 0}, "Even with the best option"),
        ({"claim_ages": [69], "asset_mix": [{"age": 65, "domestic_stock": 1}]}, "in premiums"),
        ({"years": 20}, "outlives the plan"),
        ({"claim_ages": None}, "all_pairs"),
        ({"living_cost": 235_000}, "a month's"),
        ({"initial_wealth": 1552}, "same unit"),
        ({"products": [paper()["products"][0] | {"price": 2119.5}]}, "Check its price"),
        ({"products": None}, "illustrative"),
        ({"living_cost": None}, "2,820,100 a year"),  # Eq. 2.2 at 2.78m yen.
        ({"public_pension": {"deferral_increment": 0.007}}, "write 0.084"),
        ({"solver": {"max_iterations": 1}}, "did not settle"),
    ],
)
def test_warnings(unremarkable, changes, words):
    assert words in " ".join(optimize(paper(simulation=PLAIN, **changes))["warnings"])
    assert words not in unremarkable


@pytest.mark.parametrize(
    ("ages", "claim_ages", "expected"),
    [
        ((67.5, 66), None, [[67.5, 66], [67.5, 67], [68, 68], [69, 69], [70, 70]]),
        ((65.25, 69), None, [[65.25, 69], [66, 69], [67, 69], [68, 69], [69, 69], [70, 70]]),
        ((69, 68.5), "all_pairs", [[his, hers] for his in (69, 70) for hers in (68.5, 69, 70)]),
    ],
)
def test_the_ages_tried_are_today_and_the_whole_ages_ahead(ages, claim_ages, expected):
    people = [person | {"age": age} for person, age in zip(paper()["people"], ages, strict=True)]
    result = optimize(example("couple", people=people, claim_ages=claim_ages, simulation=PLAIN))
    assert [option["claim_ages"] for option in result["options"]] == expected
    assert optimize(result["assumptions"])["options"] == result["options"]


def test_products_are_priced_from_a_table_a_rate_and_a_loading():
    table = {"first_age": 65, "death_probabilities": [0.5] * 60}
    pricing = {"life_table": table, "interest_rate": 0.25, "loading": 0.2}
    products = [
        {"type": "life_annuity", "name": "life", "payment": 1000},
        {"type": "term_annuity", "name": "term", "payment": 1000},
        {"type": "term_life", "name": "cover", "benefit": 1000, "term_years": 10},
    ]
    body = paper(products=[item | {"pricing": pricing} for item in products], simulation=SMALL)
    plan = {"claim_ages": [67, 67], "purchases": {"life": 1, "term": 1, "cover": 1}}
    scored = run("plans/evaluate", {"scenario": body, "plan": plan})
    # Each year is worth 0.5 × 0.8 = 0.4 of the one before.
    expected = [1200 * 0.4 / 0.6, 1200 * (0.4 + 0.16), 1200 * 0.4]
    assert [item["premium"] for item in scored["products"]] == pytest.approx(expected)
    assert [item["annual_premium"] for item in scored["products"]] == pytest.approx([0, 0, 480])


def test_chosen_death_ages_fix_the_income():
    body = paper(inflation={"rate": 0}, public_pension={"taxation": "none"}, simulation=SMALL)
    request = {"scenario": body, "plan": {"claim_ages": [66, 66]}, "death_ages": [68, 70.9]}
    years = run("plans/evaluate", request)["by_year"]
    couple, widow = 2_780_000 * 1.084, 780_000 * 1.084 + 0.75 * 1_220_000
    incomes = [year["expected_income"] for year in years]
    assert incomes == pytest.approx([0, couple, couple, widow, widow])
    assert {year["survival_probability"] for year in years} == {1}


def test_a_household_that_dies_at_once_has_no_years():
    request = {"scenario": paper(), "plan": {"claim_ages": [65, 65]}, "death_ages": [65, 65]}
    scored = run("plans/evaluate", request)
    assert (scored["by_year"], scored["shortfall"]["estimate"]) == ([], 0)


@pytest.mark.parametrize(
    ("field", "value", "changes"),
    [
        (
            "public_pension.deferral_increment",
            0.06,
            {"public_pension": {"deferral_increment": 0.06}},
        ),
        ("asset_mix", "cash_heavy", {"asset_mix": "cash_heavy"}),
        ("medical.annual_cap", 1e5, {"medical": {"annual_cap": 1e5}}),
        (
            "public_pension.slide.survivor.years",
            30,
            {"public_pension": {"slide": {"survivor": {"rate": 0.009, "years": 30}}}},
        ),
        ("claim_ages[0]", 69, {"claim_ages": [69, 68]}),
    ],
)
def test_a_sensitivity_point_is_the_optimisation_with_that_value(field, value, changes):
    body = example("couple", claim_ages=[66, 68], simulation=PLAIN)
    request = {"scenario": body, "field": field, "values": [value]}
    (point,) = run("plans/sensitivity", request)["points"]
    assert point["value"] == value
    assert point["options"] == optimize(body | changes)["options"] != optimize(body)["options"]


def test_sensitivity_reaches_into_the_default_products():
    body = example("couple", claim_ages=[65], simulation=SMALL)
    request = {"scenario": body, "field": "products[0].pricing.loading", "values": [0, 1]}
    fair, dear = run("plans/sensitivity", request)["points"]
    assert fair["recommended"]["objective"] < dear["recommended"]["objective"]


def test_varying_a_correlation_moves_its_mirror_too():
    body = example("couple", claim_ages=[65], simulation=SMALL)
    request = {"scenario": body, "field": "markets.correlations[0][2]", "values": [0.3]}
    (point,) = run("plans/sensitivity", request)["points"]
    matrix = point["assumptions"]["markets"]["correlations"]
    assert matrix[0][2] == matrix[2][0] == 0.3


def test_sensitivity_repeats_from_its_assumptions_though_defaults_follow_the_input():
    body = example("couple", living_cost=None, claim_ages=[65], simulation=SMALL)
    request = {"scenario": body, "field": "people[0].employee_pension", "values": [440_000]}
    first = run("plans/sensitivity", request)
    (point,) = first["points"]
    assert point["assumptions"]["living_cost"] == pytest.approx(988_080 + 0.659 * 2_000_000)
    again = run("plans/sensitivity", request | {"scenario": first["assumptions"]})
    assert again["points"][0]["options"] == point["options"]


def test_a_lower_increment_hurts_only_those_who_defer():
    body = example("increment-rates")
    body["scenario"]["simulation"] = {"sampling": "plain"}
    points = run("plans/sensitivity", body)["points"]
    by_rate = [[option["objective"] for option in point["options"]] for point in points]
    at_65, *deferred = zip(*by_rate, strict=True)
    assert len(set(at_65)) == 1
    for objectives in deferred:
        assert list(objectives) == sorted(objectives)
        assert objectives[0] < objectives[-1]
