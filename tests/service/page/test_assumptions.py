"""The assumptions in words, for scenarios that are checked but never solved."""

import re

import pytest

from service.page.catalogue import messages
from service.scenario.countries.choice import COUNTRIES
from tests.requests import example, scenario

SAY = """async (scenario) => {
  const { assumptionsInWords } = await import("/page/assumptions.js");
  return assumptionsInWords(scenario).textContent;
}"""

# Changes each figure, switch and empty field in turn, and lists those that never change a word.
UNSAID = """async (scenarios) => {
  const { assumptionsInWords } = await import("/page/assumptions.js");
  const isSaid = {};
  for (const scenario of scenarios) {
    const before = assumptionsInWords(scenario).textContent;
    // It can only fail on a value that it reads.
    const words = () => { try { return assumptionsInWords(scenario).textContent; } catch {} };
    const tryEach = (holder, path) => Object.entries(holder).forEach(([key, value]) => {
      const field = Array.isArray(holder) ? path : `${path}.${key}`;
      if (value && typeof value === "object") return tryEach(value, field);
      if (typeof value === "string" || isSaid[field]) return;
      holder[key] = typeof value === "boolean" ? !value : value === null ? 61 : Number(value !== 1);
      isSaid[field] = words() !== before;
      holder[key] = value;
    });
    tryEach(scenario, "");
  }
  return Object.keys(isSaid).filter((field) => !isSaid[field]);
}"""

WITHOUT_EFFECT = {
    ".markets.fit",  # These two only record where figures came from.
    ".markets.yield_curve.fit",
    ".products.source",  # It is a word, so that 61 means nothing.
}
LEAN = {"name": "lean years", "return_change": -0.01, "death_ages": [80, None]}
QUOTED = [
    {"type": "life_annuity", "name": "Acme", "payment": 1000, "price": 15000},
    {"type": "term_life", "name": "cover", "benefit": 9000, "term_years": 9, "annual_premium": 70},
]


def completed(name, **changes):
    return scenario(example(name, **changes)).completed().model_dump(mode="json")


@pytest.fixture
def page_in(visits, server):
    def open_in(language):
        blank = f'<html data-language="{language}"><link rel="icon" href="data:,">'
        visits.context.route(
            "**/blank", lambda route: route.fulfill(body=blank, content_type="text/html")
        )
        return visits.open(server.client.base_url.join("/blank"))

    return open_in


def test_whatever_can_be_set_changes_the_words_and_only_unusual_settings_are_named(page_in):
    page = page_in("en")
    households = [
        completed("uk-accounts", stresses=[LEAN], products=QUOTED),
        *map(completed, ("real-household", "japan-accounts", "us-couple", "us-widow", "couple")),
        completed("custom-scheme", discount_rate=None, mortality={"life_table": "us"}),
    ]
    assert set(page.evaluate(UNSAID, households)) == WITHOUT_EFFECT
    for household in households:
        assert not re.search(
            r"Other settings|NaN|undefined|null|false", page.evaluate(SAY, household)
        )
    british = page.evaluate(SAY, completed("uk-accounts", inflation={"autocorrelation": 0.5}))
    for words in (
        "born on 15 September 1960",
        "State Pension £12,548",
        "pay of £18,000 a year, before tax, until 65",
        "£370,000 in all",
        "A survivor spends 70% of that",
        "Not at their defaults: inflation.autocorrelation = 0.5.",
    ):
        assert words in british


def test_japanese_has_every_yen_of_amounts_that_are_given_in_millions(page_in):
    person = {
        "name": "奥様",
        "age": 65,
        "sex": "female",
        "basic_pension": 0.8473,
        "employee_pension": 1.15,
    }
    given = {"people": [person], "initial_wealth": 120.0005, "money_unit": 1e6}
    words = page_in("ja").evaluate(SAY, scenario(given).completed().model_dump(mode="json"))
    for amount in ("老齢基礎年金 84万7,300円", "老齢厚生年金 115万円", "1億2,000万500円"):
        assert amount in words
    assert not re.search(r"[A-Za-z]", words)


def test_every_country_has_its_own_words_in_japanese():
    used = {
        f"assumed:{words}"
        for country in COUNTRIES.values()
        for words in (country.scope, *country.pension_names, *country.account_words.values())
        if words
    }
    assert {key for key in messages("ja") if key.startswith("assumed:")} == used
