import numpy as np
import pytest

from service.core.errors import UnreadableError
from service.files.markets.returns import read_returns
from service.files.options import ReadOptions

RETURNS = np.array([[0.052, 0.011], [-0.034, 0.02], [0.071, -0.013], [0.015, 0.004]])
YEARS = ["2020", "2021", "2022", "2023"]
MONTHS = ["2020-01-31", "2020-02-29", "2020-03-31", "2020-04-30"]


def table(labels=YEARS, shown="{:g}".format, values=RETURNS, heading="Year,Shares,Bonds"):
    rows = (",".join([label, *map(shown, row)]) for label, row in zip(labels, values, strict=True))
    return "\n".join([heading, *rows]) + "\n"


def read(text, **options):
    return read_returns(text.encode(), ReadOptions(**options))


@pytest.mark.parametrize(
    ("text", "per_year"),
    [
        (table(), 1),
        (table(values=RETURNS * 100), 1),
        (table(values=RETURNS * 100, heading="Year,Shares (%),Bonds (%)"), 1),
        (table(shown="{:.1%}".format), 1),
        ("A 60% share fund\n\n" + table() + "Average,0.026,0.0055\nSource: ours\n", 1),
        (table(MONTHS[::-1], values=RETURNS[::-1], heading=",Shares,Bonds"), 12),
        (table(["2020Q3", "2020Q4", "2021Q1", "2021Q2"], heading="When,Shares,Bonds"), 4),
        (table(["1", "2", "3", "4"], heading="Draw,Shares,Bonds"), None),
        ("Shares,Bonds,Note\n" + "".join(f"{a},{b},final\n" for a, b in RETURNS), None),
    ],
    ids=range(9),
)
def test_every_form_gives_the_clean_table(text, per_year):
    returns = read(text)
    assert (returns.names, returns.periods_per_year) == (("Shares", "Bonds"), per_year)
    assert returns.returns == pytest.approx(RETURNS)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (table(values=100 * np.cumprod(1 + RETURNS, axis=0)), {}, "prices"),
        (table(values=10 * np.cumprod(1 + RETURNS, axis=0)), {}, "prices"),
        (table(values=1 + RETURNS), {"per": 1}, "growth factors"),
        (table(MONTHS, values=RETURNS * 10), {}, "give per=100 or per=1"),
        (table(values=RETURNS * [100, 1]), {}, "give per=100 or per=1"),
        (table(values=RETURNS * 100), {"per": 1}, "line 3: Shares comes to -340%"),
        (table().replace("0.011", "#DIV/0!"), {}, "line 2: Bonds '#DIV/0!' is not a number"),
        (table().replace("0.02\n", "\n"), {}, "line 3: Bonds is missing"),
        (table(heading="Year,Shares,Shares"), {}, "twice"),
        (table(heading="Year,Shares %,Bonds %"), {}, "small enough to be decimals"),
        (table(), {"sex": "male"}, "sex does not apply"),
    ],
    ids=range(11),
)
def test_a_doubt_or_a_fault_is_named(text, options, words):
    with pytest.raises(UnreadableError, match=words):
        read(text, **options)
