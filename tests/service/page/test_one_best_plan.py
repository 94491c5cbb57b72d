"""The sentence, the tiles and the charts name the same best plan, and no label hides another."""

import json
import random
import re

import pytest

from service.page.assets import as_one_script, static_files
from tests.requests import example, optimize, run
from tests.service.page.tabs import assert_sound

# Rules, the range of a pension and of savings, and the ages searched.
COUNTRIES = {
    "japan-2026": ((700_000, 850_000), (8e6, 30e6), (65, 68)),
    "uk-2026": ((9_000, 12_500), (80_000, 300_000), (67, 70)),
    "us-2026": ((12_000, 36_000), (200_000, 700_000), (67, 70)),
}
SCALES = {"": 1, "K": 1e3, "M": 1e6, "B": 1e9}
MAPS = ("Every pair of claim ages", "Every claim age")

DRAW = """([operation, result]) => {
  const [{ ANSWERS }, { fill, html }] = [MODULES["plan_answers.js"], MODULES["dom.js"]];
  const answer = html("div", { class: "answer" }, ANSWERS[operation](JSON.parse(result)));
  fill(document.body, html("main", {}, answer));
  dispatchEvent(new Event("afterprint"));  // Fits each chart to its width at once.
  const all = (root, selector) => [...root.querySelectorAll(selector)];
  const text = (root, selector) => root.querySelector(selector)?.textContent;
  const boxOf = (one) => one?.getBoundingClientRect().toJSON();
  const mark = (group) => ({
    hint: text(group, "title"),
    labels: all(group, "text").map((one) => one.textContent),
    kind: group.querySelector("rect, circle").getAttribute("class"),
    strong: Boolean(group.querySelector(".strong")),
    box: boxOf(group.querySelector("rect, circle")),
  });
  const chart = (one) => ({
    marks: all(one, "svg g").map(mark),
    ring: boxOf(one.querySelector(".ring")),
    box: boxOf(one.querySelector("svg")),
    labels: all(one, "svg text").map((label) => [label.textContent, boxOf(label)]),
    table: all(one, "tr").map((row) => [...row.cells].map((cell) => cell.textContent)),
  });
  const by = (selector, key, read) =>
    Object.fromEntries(all(answer, selector).map((one) => [text(one, key), read(one)]));
  // Text crosses to Python far faster than objects do.
  return JSON.stringify({
    headline: text(answer, "h2"),
    verdict: text(answer, ".verdict"),
    tiles: by(".tiles > div", "dt", (one) => text(one, ".figure")),
    charts: by(".chart", "h3", chart),
  });
}"""


def household(rules, seed):
    """Every third is single. Odd seeds search by month, and in Japan start the tiers apart."""
    luck, (pensions, savings, (earliest, latest)) = random.Random(seed), COUNTRIES[rules]
    people = [
        {"age": luck.randint(63, 65), "sex": sex, "basic_pension": round(luck.uniform(*pensions))}
        for sex in ("male", "female")[: 2 if seed % 3 else 1]
    ]
    search = {"earliest_age": earliest, "latest_age": latest, "finalists": 3}
    if rules == "japan-2026":
        people[0]["employee_pension"] = luck.randint(600_000, 1_400_000)
        search["separate_tiers"] = bool(seed % 2)
    else:
        search["step"] = "month" if seed % 2 else "year"
        for person in people:
            person["birth_date"] = f"{2026 - person['age']}-{luck.randint(7, 11):02}-15"
    wealth = round(luck.uniform(*savings))
    income = sum(one["basic_pension"] + one.get("employee_pension", 0) for one in people)
    return {
        "public_pension": {"rules": rules},
        "people": people,
        "initial_wealth": wealth,
        "living_cost": round(0.9 * income + luck.uniform(0.015, 0.035) * wealth),
        "search": search,
        "products": [],
        "ladders": False,
        "stresses": False,
        "simulation": {"paths": 100, "fresh_paths": 300, "sampling": "plain", "seed": seed},
    }


def figure(text):
    sign, digits, scale = re.search(r"(−?)[¥£$]?(\d[\d,.]*)([KMB]?)", text).groups()
    return float(digits.replace(",", "")) * SCALES[scale] * (-1 if sign else 1)


def age_in(age, with_months):
    years, months = divmod(round(12 * age), 12)
    return with_months.format(years, months) if months else str(years)


def short_name(plan):
    tiers = zip(plan["claim_ages"], plan["employee_claim_ages"] or plan["claim_ages"], strict=True)
    names = ["+".join(age_in(age, "{}y {}m") for age in dict.fromkeys(own)) for own in tiers]
    return " / ".join(names)


def assert_one_best_plan(result, shown):
    plan, charts = result["recommended"], shown["charts"]
    name, chance = short_name(plan), plan["shortfall_probability"]["estimate"]
    sentence = shown["headline"] if chance <= 0.5 else shown["verdict"]
    for place, person in enumerate(result["assumptions"]["people"]):
        for ages in filter(None, (plan["claim_ages"], plan["employee_claim_ages"])):
            said = age_in(ages[place], "{} (years|and) {} month")
            assert re.search("now|" * (ages[place] == person["age"]) + rf"\b{said}", sentence)

    tile = shown["tiles"]["Chance of running short"]
    assert figure(tile) == pytest.approx(100 * chance, rel=0.05, abs=0.001)
    heirs = shown["tiles"]["Left to heirs"]
    assert figure(heirs) == pytest.approx(plan["expected_bequest"]["estimate"], rel=0.006, abs=0.5)

    options = charts["The options against the best"]
    [marked] = [mark for mark in options["marks"] if mark["strong"]]
    assert marked["labels"][0] == name
    rivals = [mark for mark in options["marks"] if mark["kind"] != "c4"]
    assert figure(marked["labels"][-1]) == min(figure(mark["labels"][-1]) for mark in rivals)
    headings, *rows = options["table"]
    [row] = [dict(zip(headings, row, strict=True)) for row in rows if row[-1] == "Recommended"]
    assert [row["Claim at"], row["Chance short"], row["Left to heirs"]] == [name, tile, heirs]

    [survey] = [charts[title] for title in MAPS if title in charts]
    [best] = [mark for mark in survey["marks"] if "Recommended" in mark["hint"]]
    assert best["hint"].startswith(f"{name}: ")
    assert [mark for mark in survey["marks"] if mark["kind"] == "c0"] == [best]
    assert survey["table"][1][0] == name
    if len(plan["claim_ages"]) == 2:
        assert survey["ring"] == pytest.approx(best["box"], abs=3)
        assert_at_its_ages(plan, survey, best)
    for _, behind, verdict, _ in survey["table"][2:]:
        assert not behind or verdict == "Too risky" or figure(behind) >= 0
        assert verdict != "Worse" or figure(behind) > 0


def assert_at_its_ages(plan, survey, best):
    """The cells in line with the ring are for ages within half a year of the plan's."""
    for place, side in enumerate("xy"):
        in_line = [one for one in survey["marks"] if one["box"][side] == best["box"][side]]
        other = next(one for one in in_line if one is not best)
        years, *months = map(int, re.findall(r"\d+", other["hint"].split(":")[0].split("/")[place]))
        assert abs(years + sum(months) / 12 - plan["claim_ages"][place]) <= 0.55


def assert_legible(shown):
    for title, chart in shown["charts"].items():
        for place, (text, box) in enumerate(chart["labels"]):
            assert "…" not in text, title
            assert chart["box"]["left"] - 2 <= box["left"], (title, text)
            assert box["right"] <= chart["box"]["right"] + 2, (title, text)
            for other_text, other in chart["labels"][:place]:
                across = min(box["right"], other["right"]) - max(box["left"], other["left"])
                down = min(box["bottom"], other["bottom"]) - max(box["top"], other["top"])
                assert across <= 0 or down <= 4, (title, text, other_text)


@pytest.fixture
def drawer(visits):
    """Gives a function that draws answers at a phone's width, with no server to wait for."""

    def open_in(language):
        page, style = visits.open("about:blank"), static_files()["answer.css"]
        page.set_content(
            f"<!doctype html><html data-language={language}>"
            f"<style>{style} main {{ padding: 0 2.2rem; }}</style>"
        )
        page.add_script_tag(content=as_one_script("plan_answers.js", language))
        page.set_viewport_size({"width": 390, "height": 800})

        def draw(result, operation="plans/optimize"):
            shown = json.loads(page.evaluate(DRAW, [operation, json.dumps(result)]))
            assert_sound(page)
            assert_legible(shown)
            return shown

        return draw

    return open_in


@pytest.fixture(scope="module")
def results():
    return [optimize(household(rules, seed)) for rules in COUNTRIES for seed in (1, 2, 3)]


def test_the_sentence_the_tiles_and_the_charts_name_the_same_plan(results, drawer):
    plans = [result["recommended"] for result in results]
    assert any(plan["employee_claim_ages"] for plan in plans)
    assert any(age % 1 for plan in plans for age in plan["claim_ages"])
    draw = drawer("en")
    for result in results:
        assert_one_best_plan(result, draw(result))


def test_a_rough_figure_that_beats_the_recommendation_never_looks_best(results, drawer):
    result, draw = results[1], drawer("en")
    solved = [option["claim_ages"] for option in result["options"]]
    for standing, verdict in {"tied": "Too close to call", "risky": "Too risky"}.items():
        better = {"behind_by": -5e5, "standing": standing}
        shown = draw(result | {"screened": [pair | better for pair in result["screened"]]})
        assert_one_best_plan(result, shown)
        rough = [row[1:3] for row in shown["charts"][MAPS[0]]["table"] if row[-1] == "Rough"]
        assert rough == [["", verdict]] * (16 - len(solved))


def test_a_plan_that_never_fell_short_does_not_read_as_riskier_than_one_that_did(results, drawer):
    unseen = {"shortfall_probability": {"estimate": 0, "low": 0, "high": 0.0015}}
    shown = drawer("en")(results[1] | {"recommended": results[1]["recommended"] | unseen})
    assert shown["tiles"]["Chance of running short"] == "near 0%"


def test_what_is_drawn_is_shown_at_today_s_prices_and_in_japanese(results, drawer):
    body = household("japan-2026", 3) | {"initial_wealth": 0, "search": None, "claim_ages": [70]}
    body["people"][0]["age"] = 65
    flat = {"living_cost": 2_000_000, "medical": {"annual_cap": 0}}
    prices = {"inflation": {"rate": 0.05, "volatility": 0}}
    result = optimize(body | flat | prices | {"accounts": [{"kind": "tax_free", "balance": 5e7}]})
    draw = drawer("ja")
    headings, *rows = draw(result)["charts"]["どこから、いくら受け取るか"]["table"]
    third = dict(zip(headings, rows[2], strict=True))
    # Before the claim the account pays the living cost, and a few 万円 of premiums.
    assert third["年齢"] == "67"
    assert 195 <= float(third["NISA"].removesuffix("万円")) <= 210
    assert "どこから、いくら受け取るか" not in draw(results[0])["charts"]


def test_history_counts_the_start_years_and_marks_those_that_ran_out(drawer):
    result = run("plans/backtest", example("made-up-years"))
    short = [one for one in result["cohorts"] if one["ran_short"]]
    assert 0 < len(short) < len(result["cohorts"]) == 5
    shown = drawer("en")(result, "plans/backtest")
    assert shown["headline"] == f"The money lasted in {5 - len(short)} of 5 start years."
    _, *rows = shown["charts"]["What was left, by start year"]["table"]
    assert [row[:2] for row in rows if row[1] != "Lasted"] == [
        [str(one["start_year"]), f"Ran short in {one['first_short_year']}"] for one in short
    ]
    soonest = min(
        short, key=lambda one: (one["first_short_year"] - one["start_year"], one["final_wealth"])
    )
    assert shown["tiles"]["The worst start"] == str(soonest["start_year"])


def test_ages_that_score_worse_by_more_than_the_savings_show_their_chance(results, drawer):
    result = results[1]
    ruin = {"behind_by": 9 * result["savings_today"], "shortfall_probability": 0.84}
    screened = [pair | ruin | {"standing": "worse"} for pair in result["screened"]]
    cells = drawer("en")(result | {"screened": screened})["charts"][MAPS[0]]["marks"]
    solved = {tuple(option["claim_ages"]) for option in result["options"]}
    far_worse = [cell["labels"] for cell in cells if cell["kind"] == "far-worse"]
    assert far_worse == [["84%"]] * (16 - len(solved))


def test_a_plan_chosen_for_its_early_claims_is_charted_by_the_wait(drawer):
    aim = {"second_aim": "earliest_claim", "safe_probability": 0.2}
    result = optimize(household("japan-2026", 4) | aim)
    rows = drawer("en")(result)["charts"]["The options against the best"]["marks"]
    waits = {figure(row["labels"][-1]): row["strong"] for row in rows}
    ages = [person["age"] for person in result["assumptions"]["people"]]
    assert len(waits) > 1
    assert waits[min(waits)]
    assert min(waits) == (sum(result["recommended"]["claim_ages"]) - sum(ages)) / 2


def test_a_frontier_of_one_plan_has_it_in_words_and_no_chart(drawer):
    annuity = {"type": "life_annuity", "name": "gift", "payment": 100_000, "price": 100_000}
    alone = {"search": None, "claim_ages": [65], "products": [annuity]}
    result = run("plans/frontier", {"scenario": household("japan-2026", 3) | alone})
    shown = drawer("en")(result | {"points": result["points"][:1]}, "plans/frontier")
    assert shown["charts"] == {}
    assert "The safest plan: An annuity: ¥" in shown["verdict"]
