"""The words that headings use, in lower case and with brackets as spaces."""

import re

from service.files.options import Sex


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-zà-ÿ])(?:{pattern})(?![a-zà-ÿ])")


SEXES: dict[Sex, re.Pattern[str]] = {
    "unisex": _words(r"unisex|both(?: sexes)?|total|persons|all|combined|男女計?|総数|合計|計"),
    "female": _words(r"females?|wom[ae]n|femmes?|frauen|weiblich|mujeres|vrouwen|女[性子]?"),
    "male": _words(r"males?|(?<!isle of )m[ae]n|hommes?|männer|männlich|hombres|mannen|男[性子]?"),
}
MEASURES = {
    "mx": _words(r"[1n]?m ?x|central (?:death |mortality )?rates?(?: of mortality)?|中央死亡率"),
    "qx": _words(
        r"[1n]?q ?[xy]?|(?:death|mortality) probabilit(?:y|ies)|死亡確?率"
        r"|prob(?:ability|abilities)? (?:of )?(?:death|dying)|sterbewahrscheinlichkeit"
    ),
    "lx": _words(r"l ?[xy]|survivors|number (?:of lives|surviving|alive)|生存数"),
    "ex": _words(r"e ?x|life expectanc(?:y|ies)|expectations? of life|平均余命"),
    "px": _words(r"p ?x|survival(?: probabilit(?:y|ies)| rates?)?|生存率"),
    "death rates": _words(r"death rates?"),
    "deaths": _words(r"(?:number of )?deaths|d ?x|死亡数"),
    "exposures": _words(r"exposures?(?: to risk)?|person years"),
    "population": _words(r"populations?|pop|people|人口"),
}
SCALES = {
    1_000_000: _words(r"(?:per|in) (?:1[ ,.']?000[ ,.']?000|millions?)|millions"),
    100_000: re.compile(r"(?:per|x|×|/) ?(?:100[ ,.']?000|100k)(?![ ,.']?\d)|10万対?"),
    10_000: re.compile(r"(?:per|x|×|/) ?10[ ,.']?000(?![ ,.']?\d)|basis points|\bbps?\b"),
    1000: re.compile(
        r"(?:per|x|×|/) ?1[ ,.']?000(?![ ,.']?\d)|per ?mille|(?:per |in )?thousands?|‰|千[人対]"
        r"|\b1,?000 ?(?=[qm] ?x?\b)|(?<![\d,.] )(?<![\d,.])'?000s\b"
    ),
    100: re.compile(r"%|\bper ?cent(?:age)?\b|\bpct\b|\bper 100\b"),
}
FILLER = _words(r"x|of|in|the|and|for|at|per|mortality|rates?|values?|count|number|life|tables?")
AGE_HEADING = re.compile(
    r"(?:(?:exact|attained) )?(?:ages?|âge|alter|edad|leeftijd|x|年齢(?:階級)?)"
    r"(?: (?:x|in|years?|yrs|exact|last|nearest|birthday|groups?|band|歳))*|agegrp|agegroup"
)
YEAR_HEADING = re.compile(r"(?:calendar )?years?|yr|period|time|jahr|année|año|年次?|年度|西暦")
SEX_HEADING = re.compile(r"sex|gender|sexe|sexo|geschlecht|性別?")
