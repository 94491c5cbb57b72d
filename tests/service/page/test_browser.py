"""The page, the report and the API docs, in Chromium."""

import json
import os
import re
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
import uvicorn
from playwright.sync_api import expect

from benchmarks.server import free_port, wait_until
from service.core.settings import Settings
from service.examples import EXAMPLES
from service.routes.app import create_app
from tests.requests import example, on_few_paths, paper
from tests.service.page.tabs import CALCULATOR_TABS, PHONE, Tab, assert_sound

MARKUP = "<script>document.title='run'</script><img src=x>"
FEW_PATHS = {"paths": 400, "sampling": "plain"}
# So that some futures fall short even among a few.
TIGHT = example("couple", living_cost=3_000_000, simulation=FEW_PATHS)
LIFE_TABLE = "age,male,female\n" + "".join(
    f"{age},{0.01 * 1.1 ** (age - 65):.5f},{0.006 * 1.1 ** (age - 65):.5f}\n"
    for age in range(50, 106)
)


@pytest.fixture
def tab_at(visits, server):
    def open_tab(fragment):
        tab = Tab(visits.open(server.client.base_url.join(f"/#{fragment}")))
        if fragment != "life-tables":
            expect(tab.headline).to_be_visible()
        return tab

    return open_tab


@pytest.fixture
def plan(visits, tab_at):
    """The plan tab, with a first example that is quicker to solve than the real one."""
    quick = TIGHT | {"claim_ages": [65], "products": []}
    visits.context.route("**/v1/examples/*", lambda route: route.fulfill(json=quick), times=1)
    return tab_at("plan")


def test_an_edited_household_gets_its_answer_in_words_and_charts(plan):
    plan.enter(TIGHT | {"search": {"finalists": 2, "earliest_age": 65, "latest_age": 68}})
    plan.field("initial_wealth").fill("２０,０００,０００")  # noqa: RUF001
    expect(plan.panel.get_by_text("This answer is for earlier inputs")).to_be_visible()
    result = plan.answer_to(lambda: plan.field("living_cost").press("Enter"), "plans/optimize")

    assert result["assumptions"]["initial_wealth"] == 20_000_000
    expect(plan.panel.get_by_text("This answer is for earlier inputs")).to_be_hidden()
    expect(plan.headline).to_be_focused()
    best = result["recommended"]
    for age, person in zip(best["claim_ages"], TIGHT["people"], strict=True):
        expect(plan.headline).to_contain_text("now" if age == person["age"] else f"at {age:g}")
    verdict = plan.panel.locator(".verdict").inner_text()
    chances = re.search(r"savings is ([\d.]+)%, against ([\d.]+)%", verdict).groups()
    exact = [100 * one["shortfall_probability"]["estimate"] for one in (best, result["baseline"])]
    assert list(map(float, chances)) == pytest.approx(exact, rel=0.05)
    assert "The runner-up" in verdict
    messages = [notice["message"] for notice in result["notices"]]
    assert plan.panel.locator(".warnings li").all_inner_texts() == messages != result["warnings"]
    assert plan.charts() == [
        "Every pair of claim ages",
        "Shortfall by claim age",
        "Savings over the years",
        "Income against spending",
        "What is left at the end",
    ]
    plan.page.set_viewport_size(PHONE)
    assert_sound(plan.page)


def test_the_same_household_can_be_asked_other_questions(plan):
    charts = {"spending": "Risk by living cost", "frontier": "Safety against inheritance"}
    search = {"earliest_age": 65, "latest_age": 66, "finalists": 2, "asset_mix": "stock_share"}
    plan.enter(TIGHT | {"search": search, "products": []})
    for question, chart in charts.items():
        plan.panel.get_by_label("Question").select_option(f"plans/{question}")
        assert plan.run(f"plans/{question}")["assumptions"]["search"]["latest_age"] == 66
        assert plan.charts()[0] == chart
        assert_sound(plan.page)


def test_two_plans_can_be_compared_from_the_form(plan):
    plan.enter(TIGHT | {"claim_ages": [65, 68], "products": []})
    plan.panel.get_by_label("Question").select_option("plans/compare")
    for place in (0, 1):
        plan.field(f"plans[0].claim_ages[{place}]").fill("66")
    first, second = plan.run("plans/compare")["plans"]
    assert (first["claim_ages"], second["claim_ages"] in ([65, 65], [68, 68])) == ([66, 66], True)
    assert_sound(plan.page)


def test_a_comparison_asks_no_age_of_someone_who_has_claimed(plan):
    first, second = TIGHT["people"]
    people = [first | {"claimed_at": 65}, second]
    plan.enter(TIGHT | {"people": people, "claim_ages": [[65, 68]], "products": []})
    plan.panel.get_by_label("Question").select_option("plans/compare")
    plan.field("plans[0].claim_ages[1]").fill("66")
    expect(plan.field("plans[0].claim_ages[0]")).to_have_count(0)
    assert plan.run("plans/compare")["plans"][0]["claim_ages"] == [65, 66]


def test_the_recommended_plan_can_be_run_through_a_file_of_history(plan):
    plan.enter(TIGHT | {"claim_ages": [67], "products": [], "years": 10})
    plan.panel.get_by_label("Question").select_option("plans/backtest")
    plan.button("Find the plan").click()
    expect(plan.error_beside("history")).to_have_text("Choose a history, or add a file")
    rows = "".join(f"{1990 + n},{(-0.1, 0.2)[n % 2]},0.03,0.02\n" for n in range(14))
    file = f"year,stocks,bonds,inflation\n{rows}".encode()
    chosen = {"name": "past.csv", "mimeType": "text/csv", "buffer": file}
    plan.panel.get_by_label("Add a file of past returns").set_input_files(chosen)
    expect(plan.field("history")).to_have_value("Returns and inflation, 1990 to 2003")
    cohorts = plan.run("plans/backtest")["cohorts"]
    assert [one["start_year"] for one in cohorts] == [1990, 1991, 1992, 1993, 1994]
    assert '"claim_ages":[67,67]' in plan.copied()
    assert_sound(plan.page)


def test_each_country_s_form_gives_a_plan_in_its_own_money(plan):
    for name, symbol in [("uk-couple", "£"), ("custom-scheme", ""), ("real-household", "¥")]:
        body = example(name, simulation=FEW_PATHS)
        plan.enter(body)
        assert plan.field("people[0].birth_date").is_visible() == bool(symbol)
        plan.run()
        expect(plan.alert).to_be_empty()
        assert re.search(rf"of {symbol}\d\S* saved", plan.panel.locator(".tiles").inner_text())
        assert_sound(plan.page)


@pytest.mark.parametrize("name", ["japan-2026", "uk-couple"])
def test_a_country_s_form_sends_no_assumption_that_was_not_typed(plan, name):
    quick = on_few_paths(example(name, inflation={"rate": 0.008}, stresses=False))
    plan.page.route("**/v1/examples/*", lambda route: route.fulfill(json=quick))
    menu = plan.panel.get_by_label("Start from")
    usual = plan.answer_to(lambda: menu.select_option(name), "plans/optimize")["assumptions"]
    sent = json.loads(plan.panel.get_by_label("The request as JSON").input_value())
    assert not sent.keys() & {"inflation", "markets", "discount_rate", "products", "price_of_risk"}
    assert (usual["inflation"]["rate"], usual["price_of_risk"]) == (0.02, "moderate")
    expect(plan.field("inflation.rate")).to_have_attribute("placeholder", "2")
    tables = plan.field("mortality.life_table").locator("option").all_text_contents()
    assert ("United Kingdom" in tables) == (usual["mortality"]["life_table"] != "uk")
    expect(plan.field("price_of_risk")).to_have_value("A fair amount (usual)")

    plan.field("flexible_share").fill("10")
    plan.field("price_of_risk").select_option("A lot: safety matters more")
    own = plan.run()["assumptions"]
    assert (own["flexible_share"], own["price_of_risk"]) == (0.1, "high")
    plan.field("price_of_risk").select_option(index=0)
    assert "price_of_risk" not in plan.copied()


def test_a_partner_can_be_removed_with_their_products(plan):
    joint = {
        "type": "life_annuity",
        "name": "joint",
        "payment": 1,
        "price": 30,
        "survivor_share": 1,
    }
    products = [*paper()["products"], joint]
    plan.enter(paper(simulation=FEW_PATHS, claim_ages=[[65, 66]], products=products))
    plan.button("Remove the partner").click()
    scenario = plan.run()["assumptions"]
    assert (len(scenario["people"]), len(scenario["products"])) == (1, 3)
    expect(plan.panel.locator(".verdict")).to_contain_text(re.compile(r"Claim (now|at \d\d)\."))


def test_errors_appear_beside_their_fields(plan, visits):
    plan.field("living_cost").fill("2,5")
    plan.button("Find the plan").click()
    expect(plan.error_beside("living_cost")).to_contain_text("Should be a number")
    assert visits.complaints == []

    plan.field("living_cost").fill("3000000")
    plan.field("people[1].age").fill("-3")
    plan.panel.get_by_text("More choices").click()
    plan.field("inflation.rate").fill("40")
    plan.run()
    expect(plan.error_beside("people[1].age")).to_contain_text("greater than or equal to")
    expect(plan.field("people[1].age")).to_be_focused()
    expect(plan.error_beside("inflation.rate")).to_have_text("Should be less than or equal to 25%")

    plan.enter(TIGHT | {"yeers": 3})
    plan.run()
    expect(plan.alert).to_contain_text("did you mean 'years'?")
    for broken in ({"people": 5}, {"people": [None, 3], "products": 7, "mortality": "x"}):
        plan.enter(broken)
        assert plan.run()["status"] == 422
    plan.panel.get_by_label("The request as JSON").fill("{")
    expect(plan.panel.get_by_text("This is not JSON")).to_be_visible()
    visits.excuse(422)


def test_long_work_shows_its_time_and_can_be_cancelled(plan):
    before = plan.headline.inner_text()
    # Left unanswered. That a solve stops once its client has gone is tested with the workers.
    plan.page.route("**/v1/plans/optimize", lambda route: None)
    plan.button("Find the plan").click()
    expect(plan.panel.get_by_text(re.compile(r"Working… [1-9]"))).to_be_visible()
    with plan.page.expect_event("requestfailed"):
        plan.button("Cancel").click()
    expect(plan.panel.get_by_role("status")).to_have_text("Cancelled.")
    expect(plan.panel.get_by_role("progressbar")).to_be_hidden()
    expect(plan.headline).to_have_text(before)


def test_markup_in_a_name_stays_text_in_the_page_the_command_and_the_report(plan, visits, tmp_path):
    quoted = "$(echo x) `echo y` '\\ $title <!--"
    people = [
        one | {"name": name} for one, name in zip(TIGHT["people"], (MARKUP, quoted), strict=True)
    ]
    pairs = [[65, 66], [65, 67], [68, 66], [68, 67]]
    gift = {"type": "life_annuity", "name": MARKUP, "payment": 1e5, "price": 1e5}
    body = TIGHT | {"people": people, "products": [gift], "claim_ages": pairs}
    plan.enter(body)
    result = plan.run()

    command = plan.copied().replace("curl", "curl --silent", 1)
    local = os.environ | {"no_proxy": "127.0.0.1"}
    repeated = subprocess.run(["sh", "-c", command], capture_output=True, check=True, env=local)
    assert json.loads(repeated.stdout) == result

    with plan.page.expect_download() as download:
        plan.button("Download the report").click()
    download.value.save_as(tmp_path / "plan.html")
    report = visits.open((tmp_path / "plan.html").as_uri())
    assert report.title() == f"Retirement plan for {MARKUP} and {quoted}"
    expect(report.get_by_text("not personal advice")).to_be_visible()
    expect(report.get_by_text("A survivor spends")).to_be_visible()
    assert report.locator("figure h3").all_inner_texts() == plan.charts()
    for page in (plan.page, report):
        expect(page.locator(".verdict h2")).to_have_text(plan.headline.inner_text())
        expect(page.locator(".verdict h2")).to_contain_text(MARKUP)
        expect(page.locator(".purchases small")).to_have_text(f"({MARKUP})")
        expect(page.locator("svg").first).to_contain_text(MARKUP)
        assert page.locator("main script, img").count() == 0
        page.set_viewport_size(PHONE)
        assert_sound(page)


def test_every_calculator_s_example_is_answered_and_drawn(tab_at):
    tab, seen = tab_at("deferral"), set()
    tab.page.set_viewport_size(PHONE)
    operations = {entry.name: entry.operation for entry in EXAMPLES}
    for title in CALCULATOR_TABS:
        expect(tab.page.get_by_role("tab", selected=True)).to_have_text(title)
        expect(tab.headline).to_be_visible()
        menu = tab.panel.get_by_label("Calculator and example")
        for name in menu.locator("option").evaluate_all("all => all.map(one => one.value)"):
            operation = operations[name]
            if operation == "funds/increments":
                menu.select_option(name)
                expect(tab.field("increments")).to_be_visible()
                tab.enter({"scenario": TIGHT | {"claim_ages": [65, 67]}, "increments": [0.06]})
                tab.run(operation)
            else:
                answer = tab.answer_to(partial(menu.select_option, name), operation)
            assert tab.charts(), name
            if operation == "deferral/fair-rates":
                expect(tab.headline).to_contain_text(answer["summary"].split(". ")[0])
            assert tab.panel.locator(".save").count(), name
            assert_sound(tab.page)
            seen.add(operation)
        tab.page.get_by_role("tab", name=title).press("ArrowRight")
    others = ("plans/", "lpm/", "benefits/us/pia")
    shown = {name for name in operations.values() if not name.startswith(others)}
    assert seen == shown


def test_a_calculator_takes_percentages_and_lists(tab_at):
    tab = tab_at("returns")
    tab.field("accrual_rate").fill("5.8 %")
    tab.field("deferral_years").fill("1,000")
    tab.button("Calculate").click()
    expect(tab.error_beside("deferral_years")).to_contain_text("no commas within a number")
    tab.field("deferral_years").fill("2,4")
    rows = tab.run("returns/deferral")["rows"]
    assert [row["cumulative_accrual"] for row in rows] == pytest.approx([0.116, 0.232])


def test_a_dropped_life_table_is_read_and_used_in_the_plan(plan):
    carried = plan.page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "table.csv"));
            return transfer;
        }""",
        LIFE_TABLE,
    )
    with plan.page.expect_response("**/v1/life-tables?*") as uploaded:
        plan.page.dispatch_event("footer", "drop", {"dataTransfer": carried})
    table = uploaded.value.json()
    expect(plan.button("Use it in the plan")).to_be_visible()
    shown = float(plan.panel.locator(".figure").first.inner_text())
    assert shown == pytest.approx(table["life_expectancy_at_65"]["male"], abs=0.005)
    result = plan.answer_to(plan.button("Use it in the plan").click, "plans/optimize")
    assert result["assumptions"]["mortality"]["life_table"] == table["id"]


def test_a_file_that_is_no_life_table_is_refused_in_words(tab_at, visits):
    tab = tab_at("life-tables")
    letter = {"name": "letter.txt", "mimeType": "text/plain", "buffer": b"Dear Sir"}
    with tab.page.expect_response("**/v1/life-tables?*") as refused:
        tab.panel.get_by_label("choose a file").set_input_files(letter)
    expect(tab.alert).to_have_text(f"letter.txt: {refused.value.json()['detail']}")
    visits.excuse(refused.value.status)


@pytest.fixture
def guarded_address(tmp_path):
    """A server with a key. Its workers are never started, as calculators need none."""
    port, app = free_port(), create_app(Settings(data_dir=tmp_path, api_keys="open-sesame"))
    server = uvicorn.Server(
        uvicorn.Config(app, port=port, lifespan="off", log_config=None, access_log=False)
    )
    with ThreadPoolExecutor(1) as thread:
        thread.submit(server.run)
        wait_until(lambda: server.started)
        yield f"http://127.0.0.1:{port}/"
        server.should_exit = True


@pytest.mark.usefixtures("server")  # To run beside the other tests of the browser.
def test_the_page_asks_for_a_key_and_keeps_it_out_of_the_command(visits, guarded_address):
    tab = Tab(visits.open(f"{guarded_address}#deferral"))
    expect(tab.panel.get_by_text("Enter your API key above")).to_be_visible()
    assert visits.complaints == []
    key = tab.page.get_by_label("API key")
    key.fill("wrong")
    tab.run("deferral/fair-rates")
    expect(tab.alert).to_contain_text("does not know this API key")
    expect(key).to_be_focused()
    key.fill("open-sesame")
    tab.run("deferral/fair-rates")
    expect(tab.headline).to_contain_text("The fair rate is")
    assert "Authorization: Bearer $OUTLAST_API_KEY" in shlex.split(tab.copied())
    visits.excuse(401)


def test_try_it_out_in_the_api_docs(visits, server):
    page = visits.open(server.client.base_url.join("/docs#/deferral/deferral_fair_rates"))
    route = page.locator("#operations-deferral-deferral_fair_rates")
    route.get_by_role("button", name="Execute").click()
    shown = route.locator(".live-responses-table tbody")
    expect(shown.locator(".response-col_status")).to_have_text("200")
    expect(shown).to_contain_text("The fair rate is")
