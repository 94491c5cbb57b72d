import pytest

from service.core.errors import UnreadableError
from service.files.options import ReadOptions
from service.files.populations import read_population

WIDE = "Sex,Age,2020,2025\nM,0-39,5000,5100\nM,40-79,4000,4100\nM,80+,300,310\n" + (
    "F,0-39,4900,5000\nF,40-79,4200,4300\nF,80+,500,510\n"
)
MEN = [[5000, 4000, 300], [5100, 4100, 310]]
GROUPS = ("0 to 39", "40 to 79", "80 and over")


def read(text, **options):
    return read_population(text.encode(), ReadOptions(**options))


def long(heading, shown):
    rows = (
        f"{year};{group};{shown(count)}"
        for year, counts in zip((2020, 2025), MEN, strict=True)
        for group, count in zip(GROUPS, counts, strict=True)
    )
    return "\n".join([f"Year;Age group;{heading}", *rows])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (WIDE, {}),
        (WIDE + "Total,,18900,19320\n", {}),
        (long("Population", str), {"sex": "male"}),
        (long("Men", "{:,}".format), {"decimal": "point"}),
        (long("Men (thousands)", lambda count: count / 1000), {}),
        (long("Men", lambda count: count / 1000), {"per": 1000}),
    ],
    ids=range(6),
)
def test_long_and_wide_tables_agree(text, options):
    counts = read(text, **options)
    assert (counts.years, counts.ages, counts.widths) == ((2020, 2025), (0, 40, 80), (40, 40, None))
    assert counts.by_sex["male"].round(6).tolist() == MEN


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WIDE.replace("40-79", "45-79"), "line 3: age 45 does not follow on"),
        (WIDE.replace("F,80+,500,510\n", ""), "female group at age 80 is missing"),
        (WIDE.replace("4000", "-4000"), "line 3: the male value at age 40 in 2020"),
        (WIDE.replace("4000", ""), "line 3: the male value at age 40 in 2020 is missing"),
        (WIDE.replace("40-79", "05-Sep"), "line 3: age '05-Sep'"),
        (long("Men", lambda count: count / 1000), "give per=1000"),
        (long("Men", "{:,}".format), "give decimal="),
        (long("Income", str), "column headed Population"),
        ("age,male\n0,100\n1,90\n", "give year"),
    ],
    ids=range(9),
)
def test_a_doubt_or_a_fault_is_named(text, words):
    with pytest.raises(UnreadableError, match=words):
        read(text)
