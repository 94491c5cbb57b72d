"""The catalogue's sentences, filled in as server_words.js fills them on the page."""

# Japanese is written with full-width signs.
# ruff: noqa: RUF001

import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from service.core.wording import age_in_prose, amount, chance_in_words
from service.page.catalogue import Language, messages
from service.scenario.countries.choice import COUNTRIES

_PLACEHOLDER = re.compile(r"\{(\w+)(?::(\w+))?\}")


class Wording:
    """Whatever the catalogue cannot say in full stays in English."""

    def __init__(self, language: Language, scenario: Mapping[str, Any] | None = None) -> None:
        self._language, self._messages = language, messages(language)
        self._scenario = scenario or {}

    def say(self, english: str, **values: Any) -> str:
        """Its translation is under `advice:` and the English."""
        return self._filled(self._messages.get(f"advice:{english}", english), values)

    def sentences(self, parts: list[str]) -> str:
        return (" " if self._language == "en" else "").join(parts)

    def notice(self, notice: Mapping[str, Any]) -> str:
        values = {"message": notice["message"], **notice.get("values", {})}
        variant = f".{values['variant']}" if "variant" in values else ""
        try:
            return self._filled(self._messages[f"notice:{notice['code']}{variant}"], values)
        except LookupError:
            return str(notice["message"])

    def phrases(self, phrases: list[Any] | None, english: str, joint: str = "") -> str:
        try:
            return joint.join(map(self._phrase, phrases or ())) or english
        except LookupError:
            return english

    def fault(self, english: str) -> str:
        try:
            return self._by_pattern("fault", english)
        except LookupError:
            return english

    def chance(self, english: str) -> str:
        """From `3.2%`, `under 0.1%`, `near 0%` or `over 99%`."""
        side, _, figure = english.rpartition(" ")
        return self.say(f"{side} {{figure}}", figure=figure) if side else figure

    def _phrase(self, phrase: Mapping[str, Any]) -> str:
        return self._filled(self._messages[f"phrase:{phrase['code']}"], phrase["values"])

    def _by_pattern(self, kind: str, text: str) -> str:
        for pattern, template in _patterns(self._language):
            if found := pattern.fullmatch(f"{kind}:{text}"):
                return self._filled(template, found.groupdict())
        raise LookupError(text)

    def _filled(self, template: str, values: Mapping[str, Any]) -> str:
        def written(place: re.Match[str]) -> str:
            value, write = values[place[1]], self._writer(place[2] or "text")
            items = value if isinstance(value, list) else [value]
            return "、".join(
                self._phrase(it) if isinstance(it, dict) else write(it) for it in items
            )

        return _PLACEHOLDER.sub(written, template)

    def _writer(self, kind: str) -> Callable[[Any], str]:
        writers: dict[str, Callable[[Any], str]] = {
            "text": lambda value: f"{value:.10g}" if isinstance(value, float) else str(value),
            "count": lambda value: f"{value:,.0f}",
            "rough": lambda value: f"{float(f'{value:.3g}'):,g}",
            "percent": lambda share: f"{round(100 * share, 2):g}%",
            "chance": lambda share: self.chance(chance_in_words(share)),
            "money": lambda value: self._money(value, 3),
            "amount": lambda value: self._money(value, 15),
            "dollars": lambda value: f"${value:,.0f}",
            "age": self._age,
            "ages": lambda ages: "／".join(dict.fromkeys(map(self._age, ages))),
            "month": lambda name: f"{name[:4]}年{int(name[5:])}月",
            "years": lambda span: f"{span.replace(' to ', '～')}年",
            "person": self._person,
            "word": lambda word: self._messages.get(f"word:{word}", word),
            "fault": lambda text: self._by_pattern("fault", text),
            "warning": lambda text: self._by_pattern("warning", text),
        }
        return writers[kind]

    def _age(self, age: float) -> str:
        if self._language == "en":
            return age_in_prose(age)
        years, months = divmod(round(12 * age), 12)
        return f"{years}歳{months}か月" if months else f"{years}歳"

    def _person(self, place: int) -> str:
        people = self._scenario["people"]
        if name := people[place].get("name"):
            return str(name)
        return self.say("the partner" if place else "the client")

    def _money(self, value: float, digits: int) -> str:
        symbol = COUNTRIES[self._scenario["public_pension"]["rules"]].currency_symbol
        if not symbol:
            return amount(value)
        left = round(float(f"{value * self._scenario['money_unit']:.{digits}g}"))
        if symbol != "¥" or self._language == "en" or left <= 0:
            return f"{symbol}{left:,}"
        counts = {"億": left // 10**8, "万": left // 10**4 % 10**4, "": left % 10**4}
        return "".join(f"{count:,}{name}" for name, count in counts.items() if count) + "円"


@cache
def _patterns(language: Language) -> list[tuple[re.Pattern[str], str]]:
    """Keys such as `fault:must be above {least}`, with the most telling first."""
    keys = [key for key in messages(language) if key.startswith(("fault:", "warning:"))]
    keys.sort(key=lambda key: -len(_PLACEHOLDER.sub("", key)))
    sources = (re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>[^;]+?)", re.escape(key)) for key in keys)
    pairs = zip(sources, keys, strict=True)
    return [(re.compile(source), messages(language)[key]) for source, key in pairs]
