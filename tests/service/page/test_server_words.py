"""What the server says in words has its Japanese, and is fit for a household to read."""

import ast
import json
import pickle
import re
from collections import defaultdict
from importlib.resources import files
from pathlib import Path
from typing import get_args

import pytest

from service.core.errors import InvalidInputError
from service.core.notices import Remark
from service.examples import EXAMPLES
from service.operations.table import find_operation
from service.page.assets import as_one_script
from service.page.catalogue import messages
from service.scenario.countries.country import CountryInput
from service.scenario.model import Scenario
from solver.sign_loop import Status
from tests.requests import example, on_few_paths, optimize, run, scenario

SOURCE = Path(str(files("service")))
PLACEHOLDER = re.compile(r"\{(\w+)(?::\w+)?\}")
IDENTIFIER = re.compile(r"\w_\w|[a-z\]]\.[a-z]|\[\d")
JAPANESE = re.compile(r"[ぁ-ん]")


def choices(node):
    """The constants that an argument can be, or nothing if it is worked out."""
    if isinstance(node, ast.IfExp):
        return choices(node.body) + choices(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) else []


def words_of(node):
    """The text that is written out in an argument, without what is put into it."""
    if isinstance(node, ast.FormattedValue):
        return " "
    if isinstance(node, ast.Constant):
        return str(node.value)
    return " ".join(map(words_of, ast.iter_child_nodes(node)))


@pytest.fixture(scope="module")
def calls():
    """Each call that makes a notice or a phrase, by the kind of its key."""
    found = defaultdict(list)
    for text in (path.read_text("utf-8") for path in SOURCE.rglob("*.py")):
        for node in ast.walk(ast.parse(text)) if re.search(r"Remark\(|Phrased\(", text) else ():
            if isinstance(node, ast.Call):
                name = getattr(node.func, "id", "")
                found[{"Remark": "notice", "Phrased": "phrase"}.get(name)].append(node)
    return found


def templates(key):
    """Those of a code and of its variants."""
    return {one: text for one, text in messages("ja").items() if one.split(".")[0] == key}


@pytest.mark.parametrize("kind", ["notice", "phrase"])
def test_each_code_in_the_source_has_japanese_and_gives_it_its_values(calls, kind):
    assert len(calls[kind]) > 25
    for call in calls[kind]:
        given = {one.arg: one.value for one in call.keywords}
        for key in (f"{kind}:{code}" for code in choices(call.args[0])):
            variants = choices(given["variant"]) if "variant" in given else [None]
            keys = [f"{key}.{one}" if one else key for one in variants] or list(templates(key))
            assert keys, key
            for one in keys:
                assert set(PLACEHOLDER.findall(messages("ja")[one])) <= {*given, "message"}, one


def test_each_variant_that_is_worked_out_has_japanese():
    aims = get_args(Scenario.model_fields["second_aim"].annotation)
    stops = set(Status) - {Status.CONVERGED}
    for code, variants in (("several_safe", aims), ("unsettled", stops)):
        assert set(templates(f"notice:{code}")) == {f"notice:{code}.{one}" for one in variants}


def test_the_docs_and_the_catalogue_have_the_same_codes():
    docs = SOURCE.parent / "docs"
    earnings = (docs / "us-earnings.md").read_text("utf-8").split("## Notices")[1].split("\n## ")[0]
    plans = (docs / "notices.md").read_text("utf-8")
    rows = re.findall(r"^\| (`.*?) \|", plans + earnings, re.M)
    keys = {key.split(".")[0] for key in messages("ja") if key.startswith("notice:")}
    assert {f"notice:{code}" for row in rows for code in re.findall(r"`(\w+)`", row)} == keys


def test_each_countrys_words_have_japanese():
    def shipped(country):
        if country.__module__.startswith("service."):
            yield country
        for other in country.__subclasses__():
            yield from shipped(other)

    for one in shipped(CountryInput):
        words = [*one.account_words.values(), one.benefit_name, one.pot_name, one.pension_names[0]]
        assert {f"word:{word}" for word in words} <= set(messages("ja"))


def test_a_pattern_uses_only_what_it_finds():
    for key, text in messages("ja").items():
        if key.startswith(("fault:", "warning:")):
            assert set(PLACEHOLDER.findall(text)) <= set(PLACEHOLDER.findall(key)), key


def test_a_remark_keeps_its_values_on_its_way_from_a_worker():
    copy = pickle.loads(pickle.dumps(Remark("pay_for_life", "No end.", "a", "Give it.", who=1)))
    assert (copy, copy.notice.values) == ("No end. Give it.", {"who": 1})


@pytest.fixture(scope="module")
def answers():
    def quick(name, **changes):
        return optimize(on_few_paths(example(name)) | changes)

    people = [
        {"name": "<b>{who}", "sex": "male", "age": 68, "basic_pension": 6.5},
        {"name": "奥様", "sex": "female", "age": 63, "basic_pension": 78},
    ]
    stress = {"name": "higher_inflation", "inflation_change": 0.02, "death_ages": [None, 80]}
    return {
        "slips": optimize(
            {
                "public_pension": {"rules": "japan-2026", "deferral_increment": 0.007},
                "money_unit": 10_000,
                "people": people,
                "initial_wealth": 2000,
                "living_cost": 25.1234,
                "flexible_share": 0.1,
                "claim_ages": [[70, 66.5]],
                "simulation": {"paths": 100, "sampling": "plain"},
                "stresses": [stress],
            }
        ),
        "stopped": quick("couple", solver={"max_iterations": 1}),
        "months": run("benefits/us/claim-months", example("us-claim-months")),
        **{name: quick(name) for name in ("japan-accounts", "uk-accounts", "us-widow")},
    }


def test_no_notice_names_a_field(calls, answers):
    written = [words_of(call.args[1]) for call in calls["notice"]]
    said = [one["message"] for answer in answers.values() for one in answer["notices"]]
    assert [text for text in written + said if IDENTIFIER.search(text)] == []
    assert "Raise solver.max_iterations." in " ".join(
        text for option in answers["stopped"]["options"] for text in option["warnings"]
    )


def test_an_amount_is_in_whole_yen_whatever_the_unit(answers):
    said = {one["code"]: one["message"] for one in answers["slips"]["notices"]}
    assert "¥251,234 " in said["living_cost_looks_monthly"]
    assert "¥65,000 " in said["pension_looks_monthly"]


@pytest.fixture(scope="module")
def japanese(context):
    """Evaluates a function that may call those of server_words.js."""
    page = context.new_page()
    page.set_content('<html data-language="ja">')
    page.add_script_tag(content=as_one_script("server_words.js", "ja"))
    page.evaluate("Object.assign(window, MODULES['server_words.js'])")
    yield page.evaluate
    page.close()


ALL_WORDS = """(answer) => ({
  ...Object.fromEntries(answer.notices.map((it) => [it.code, noticeText(it, answer.assumptions)])),
  ...answer.stresses?.map((stress) => stressName(stress, answer.assumptions)),
  claiming: claimingRule(answer), drawing: drawingRule(answer), spending: spendingRule(answer),
})"""


def all_words(japanese, answer):
    """As text, since Playwright is slow to pass a large object."""
    return japanese(f"(text) => ({ALL_WORDS})(JSON.parse(text))", json.dumps(answer))


def test_all_that_the_examples_say_is_said_in_japanese(japanese, answers):
    for answer in answers.values():
        for text in filter(None, all_words(japanese, answer).values()):
            assert JAPANESE.search(text), text
            assert not re.search("undefined|NaN|object", text), text


def test_the_calculators_examples_warn_and_name_their_tables_in_japanese(japanese):
    quick = [one for one in EXAMPLES if find_operation(one.operation).quick]
    answers = [run(one.operation, example(one.name)) for one in quick]
    warnings = [text for one in answers if "notices" not in one for text in one["warnings"]]
    said = japanese("(texts) => texts.map((text) => warningText(text))", warnings)
    assert len(said) > 3
    assert [text for text in said if not JAPANESE.search(text)] == []
    titles = {life["table"] for one in answers for life in one.get("lives", ())}
    ours = {f"table:{title}" for title in titles if "our fit" in title}
    assert ours == {key for key in messages("ja") if key.startswith("table:")}


def test_the_japanese_has_the_households_own_figures(japanese, answers):
    said = all_words(japanese, answers["slips"])
    assert "生活費25万1,234円を" in said["living_cost_looks_monthly"]
    assert "老齢基礎年金6万5,000円を" in said["pension_looks_monthly"]
    assert re.search("年0.7%.*8.4%", said["rate_looks_monthly"])
    assert re.fullmatch(
        "<b>{who}.*は、年金を70歳で請求します。奥様.*は、年金を66歳6か月で請求します。",
        said["claiming"],
    )
    assert re.fullmatch("物価上昇率が毎年2ポイント高い、奥様.*が80歳までに亡くなる", said["0"])
    assert "生活費を10%" in said["spending"]


def test_what_cannot_be_said_in_full_stays_in_english(japanese):
    script = """() => [
      noticeText({ code: "new", message: "A new one." }),
      noticeText({ code: "high_risk", message: "Stored without values." }),
      drawingRule({ drawing_rule: "Both.", drawing_phrases: [{ code: "now" }, { code: "new" }] }),
      faultText("is odd"),
    ]"""
    assert japanese(script) == ["A new one.", "Stored without values.", "Both.", "is odd"]


def first_person(**changes):
    first, second = example("japan-2026")["people"]
    return {"people": [first | changes, second]}


def test_refusals_that_a_form_can_meet_are_in_japanese(japanese):
    pay = {"name": "job", "kind": "pay", "amount": 3e6, "to_age": 50}
    cases = {
        "入力してください。": {"people": [{"sex": "male"}]},
        "0以上の値": {"initial_wealth": -1},
        "10%は0.1": {"flexible_share": 10},
        "と合いません": first_person(birth_date="1930-01-01"),
        "存在しない日付": first_person(birth_date="1961-02-30"),
        "現在の年齢より後": first_person(claimed_at=74),
        "60歳から75歳まで": first_person(claimed_at=50),
        "すでに過ぎています": {"cash_flows": [pay]},
        "より後の年齢": {"cash_flows": [pay | {"from_age": 70}]},
        "名義人を選んで": {"accounts": [{"name": "a", "kind": "pension_pot", "balance": 1}]},
        "合計が100%": {"asset_mix": [{"age": 65, "cash": 0.5}]},
        "金額の単位": {"living_cost": 300},
    }
    for expected, changes in cases.items():
        with pytest.raises(InvalidInputError) as refusal:
            scenario(example("japan-2026", **changes))
        assert expected in japanese("(text) => faultText(text)", refusal.value.faults[0].message)


def test_a_calculators_warning_is_in_japanese(japanese):
    body = example("couple-survival", life_table="japan", year=2030, birth_year=None)
    warning = run("lives/survival", body)["warnings"][0]
    assert "2030年のものです" in japanese("(text) => warningText(text)", warning)
