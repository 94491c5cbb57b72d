from datetime import date

import numpy as np
import pytest

from service.core.errors import UnreadableError
from service.files.markets.yields import read_yields
from service.files.options import ReadOptions

DATES = (date(2019, 4, 30), date(2019, 5, 7))
CLEAN = "Date,6M,10Y\n2019-04-30,-0.125,1.234\n2019-05-07,-,1.250\n"


def read(text, **options):
    return read_yields(text.encode() if isinstance(text, str) else text, ReadOptions(**options))


def assert_is_the_table(read):
    assert (read.dates, read.maturities.tolist()) == (DATES, [0.5, 10])
    np.testing.assert_allclose(read.yields, [[-0.00125, 0.01234], [np.nan, 0.0125]])


def redated(first, second):
    return CLEAN.replace("2019-04-30", first).replace("2019-05-07", second)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        redated("H31.4.30", "R1.5.7"),
        redated("平成31年4月30日", "令和元年5月7日").encode("cp932"),
        redated("4/30/2019", "5/7/2019"),
        redated("30-Apr-19", '"May 7, 2019"'),
        "10 Yr;6 Mo;Datum\n1,25%;;07.05.2019\n1,234%;−0,125%;30.04.2019\nSource: a bank\n",
        "date,0.5,10\n20190430,-0.00125,0.01234\n20190507,,0.0125\n",
    ],
    ids=range(7),
)
def test_every_form_gives_the_clean_table(text):
    assert_is_the_table(read(text))


def test_a_workbook_with_real_dates(workbook):
    rows = [["Date", "6M", "10Y"], [DATES[0], -0.125, 1.234], [DATES[1], None, 1.25]]
    assert_is_the_table(read(workbook({"About": [["Yields"]], "Data": rows})))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (redated("04/03/2019", "05/03/2019"), "line 2: '04/03/2019' may have the day or the month"),
        (redated("2019-04-30", "2019-04-31"), "line 3: '2019-04-31' is not a date"),
        (redated("2019-04-30", "2019-04-30"), "line 3 repeats"),
        (redated("43585", "43592"), "day numbers"),
        (CLEAN.replace("1.250", "1250"), "line 3: 10Y comes to"),
        (CLEAN.replace("6M", "120M"), "repeats a maturity"),
        ("Date,1Y\n2019-04-30,0.05\n", "give per=100 or per=1"),
    ],
    ids=range(7),
)
def test_a_doubt_or_a_fault_is_named(text, words):
    with pytest.raises(UnreadableError, match=words):
        read(text)


def test_the_order_of_day_and_month_can_be_given():
    text = redated("04/03/2019", "05/03/2019")
    assert read(text, dates="month_first").dates == (date(2019, 4, 3), date(2019, 5, 3))
