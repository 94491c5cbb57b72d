"""A job's result as one row that an adviser can read."""

from collections.abc import Mapping
from typing import Any

from service.households.wording import Wording
from service.page.catalogue import Language
from service.plans.chances import chances_as_said
from service.plans.input_warnings import MISREAD
from service.plans.outcomes import Estimate
from solver.affording import AFFORDABLE_CHANCE

_Fields = Mapping[str, Any]

# The page finds its columns by their place here.
_HEADINGS = {
    "id": "ID",
    "line": "Line",
    "claim": "When to claim",
    "buy": "What to buy",
    "set_aside": "What to set aside",
    "chance": "Chance of running short",
    "baseline": "The baseline's chance",
    "stress": "Worst stress",
    "stress_chance": "Chance under that stress",
    "affordable": "Affordable living cost",
    "stocks": "Share in stocks",
    "spending": "When to spend less",
    "notices": "Notices",
    "error": "Error",
}
# These would be in nearly every row, and hide what is particular to the household.
_GENERAL_NOTICES = {
    *("assumed_returns", "illustrative_prices", "illustrative_yields", "mix_rests_on_returns"),
    *("announced_changes_assumed", "trust_fund_assumed", "several_safe", "too_close_to_call"),
}


def advice_headings(language: Language) -> list[str]:
    return [Wording(language).say(heading) for heading in _HEADINGS.values()]


def advice_row(result: _Fields, line: int | None, language: Language) -> list[Any]:
    """`result` is a line of the job's JSON Lines, and `line` the household's in its file."""
    output = result.get("output") or {}
    if "error" in result:
        cells = {"error": _error(result["error"], line, Wording(language))}
    elif output.keys() >= {"recommended", "assumptions", "options"}:
        cells = _advice(output, Wording(language, output["assumptions"]))
    else:
        cells = {"error": Wording(language).say("Only an answer of plans/optimize has advice.")}
    row = {"id": result["id"], "line": line} | cells
    return [row.get(name) for name in _HEADINGS]


def _error(problem: _Fields, line: int | None, words: Wording) -> str:
    faults = [
        words.say("{field}: {cause}", field=fault["field"], cause=words.fault(fault["message"]))
        if fault["field"]
        else words.fault(fault["message"])
        for fault in problem["errors"]
    ]
    cause = " / ".join(faults) or words.fault(problem["detail"])
    return cause if line is None else words.say("Line {line}: {cause}", line=line, cause=cause)


def _advice(answer: _Fields, words: Wording) -> dict[str, str]:
    notices = answer.get("notices", [])
    if doubts := [words.notice(notice) for notice in notices if notice["code"] in MISREAD]:
        held_back = words.say("No advice is given, as some amounts look like a month's.")
        return {"error": words.sentences([held_back, *doubts])}

    plan = answer["recommended"]
    terms = {one["name"]: one for one in answer["assumptions"].get("products") or ()}
    bought = [
        _purchase(one, terms.get(one["name"]) or terms.get(one["name"].removeprefix("pot_")), words)
        for one in plan["products"]
        if one["units"] > 0
    ]
    ladders = [_ladder(ladder, words) for ladder in plan.get("safe_savings", ())]
    particular = [words.notice(one) for one in notices if one["code"] not in _GENERAL_NOTICES]
    cells = {
        "claim": words.phrases(answer.get("claiming_phrases"), answer.get("claiming_rule") or ""),
        "buy": words.sentences(bought) or words.say("Nothing"),
        "set_aside": words.sentences(ladders) or words.say("Nothing"),
        "stocks": _stocks(plan.get("asset_mix"), words),
        "notices": words.sentences(list(dict.fromkeys(particular))),
    }
    scored = {"chance": plan, "baseline": answer.get("baseline")}
    if stresses := answer.get("stresses"):
        worst = max(stresses, key=lambda stress: stress["shortfall_probability"]["estimate"])
        cells["stress"] = words.phrases(worst.get("phrases"), worst["description"], "、")
        scored["stress_chance"] = worst
    chances = {name: one["shortfall_probability"] for name, one in scored.items() if one}
    said = chances_as_said(*(Estimate(**chance) for chance in chances.values()))
    cells |= zip(chances, map(words.chance, said), strict=True)
    if cost := answer.get("affordable_living_cost"):
        cells["affordable"] = words.say("About {cost:money} a year", cost=cost)
    elif plan["shortfall_probability"]["estimate"] <= AFFORDABLE_CHANCE:
        cells["affordable"] = words.say("As planned")
    if rule := answer.get("spending_rule"):
        cells["spending"] = words.phrases(rule.get("phrases"), rule["statement"])
    return cells


def _purchase(bought: _Fields, terms: _Fields | None, words: Wording) -> str:
    if bought["annual_premium"]:
        return words.say(
            "{annual_premium:money} a year for life insurance that pays {benefit:money} "
            "if {person:person} dies within {term_years:count} years.",
            **bought,
        )
    delay, term, terms = bought.get("deferral_years", 0), bought["term_years"], terms or {}
    rise, share = terms.get("escalation"), terms.get("survivor_share")
    parts = {
        "{premium:money} for an annuity that pays {person:person} {benefit:money} a year "
        "for life.": term is None,
        "{premium:money} for an annuity that pays {person:person} {benefit:money} a year "
        "for {term_years:rough} years.": term is not None,
        "It starts after {delay} years.": delay,
        "It rises by {rise:percent} a year.": rise,
        "The survivor keeps {share:percent}.": share,
        "The pension pot pays for it.": bought.get("source") == "pension_pot",
    }
    values = {**bought, "delay": delay, "rise": rise, "share": share}
    return words.sentences([words.say(text, **values) for text, holds in parts.items() if holds])


def _ladder(ladder: _Fields, words: Wording) -> str:
    parts = {
        "{amount:money} in deposits or government bonds, to spend in years {first} to "
        "{term_years:count}.": ladder["term_years"] > 1,
        "{amount:money} in deposits, to spend this year.": ladder["term_years"] <= 1,
        "It stays in the pension pot.": ladder.get("source") == "pension_pot",
    }
    values = {**ladder, "first": ladder["deferral_years"] + 1}
    return words.sentences([words.say(text, **values) for text, holds in parts.items() if holds])


def _stocks(mix: str | list[_Fields] | None, words: Wording) -> str:
    if not isinstance(mix, list):
        return mix or words.say("No change")
    ends = (f"{one['domestic_stock'] + one['foreign_stock']:.0%}" for one in (mix[0], mix[-1]))
    return " → ".join(dict.fromkeys(ends))
