import csv
import math
import re
from datetime import date

import pytest

from service.core.errors import UnreadableError
from service.files.markets.histories import Selection, read_history
from service.files.options import ReadOptions

NAN = math.nan
STOCKS, BONDS, INFLATION = [0.12, -0.2, 0.07, 0.3], [0.04, 0.06, -0.01, 0.02], [0.02, 0.03, 0, 0.01]
YEARS = [2001, 2002, 2003, 2004]


def table(heading, *columns):
    return "\n".join([heading, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def headed(heading):
    return table(heading, YEARS, STOCKS, BONDS, INFLATION)


def per_cent(rates, sign=""):
    return [f"{100 * rate:.1f}{sign}" for rate in rates]


PLAIN = headed("year,stocks,bonds,inflation")
COUNTRIES = table(
    "country,year,stocks,inflation",
    ["United States", "GBR"] * 2,
    [2001, 2001, 2002, 2002],
    STOCKS,
    INFLATION,
)


def read(raw, per=None, country=None, first_year=None, last_year=None, **columns):
    raw = raw if isinstance(raw, bytes) else raw.encode()
    selection = Selection(country, first_year, last_year, columns)
    return read_history(raw, selection, ReadOptions(per=per))


def assert_rates(reading, **expected):
    for name, rates in expected.items():
        assert reading.series[name].rates.tolist() == pytest.approx(rates, nan_ok=True), name


@pytest.mark.parametrize(
    "raw",
    [
        PLAIN,
        headed(",S&P 500,Treasury bonds,CPI inflation"),
        headed("Year,Equities,Gilts,CPI"),
        table("Inflation,Bonds,Stocks,Year", *(c[::-1] for c in (INFLATION, BONDS, STOCKS, YEARS))),
        table("year,stocks,bonds,inflation", YEARS, *map(per_cent, (STOCKS, BONDS, INFLATION))),
        table("year,stocks (%),bonds,inflation", YEARS, per_cent(STOCKS), BONDS, INFLATION),
        table("year,stocks,bonds,cpi", YEARS, STOCKS, BONDS, per_cent(INFLATION, "%")),
        table(
            "date,stocks,bonds,inflation", [f"31/12/{y}" for y in YEARS], STOCKS, BONDS, INFLATION
        ),
        table("year,stocks,bonds,inflation,bond yield", YEARS, STOCKS, BONDS, INFLATION, "1x?2"),
        f"My history\n\n{PLAIN}\nAverage,0.07,0.03,0.015\nSource: a book",
        PLAIN.replace(",", ";").replace(".", ",").encode("utf-16"),
    ],
)
def test_the_same_history_however_it_is_written(raw):
    reading = read(raw)
    assert (list(reading.years), len(reading.series)) == (YEARS, 3)
    assert_rates(reading, domestic_stock=STOCKS, domestic_bond=BONDS, inflation=INFLATION)


def test_a_workbook_whose_per_cent_cells_hold_decimals(workbook):
    rows = list(zip([date(year, 12, 31) for year in YEARS], STOCKS, INFLATION, strict=True))
    raw = workbook({"Notes": [["Mine"]], "Data": [["Date", "Stocks %", "Inflation %"], *rows]})
    with pytest.raises(UnreadableError, match="give per=1 or per=100"):
        read(raw)
    assert_rates(read(raw, per=1), domestic_stock=STOCKS, inflation=INFLATION)


def test_each_asset_is_found_by_its_heading():
    names = ["T-bills", "World bonds", "Foreign stocks", "Bonds", "Shares", "Inflation"]
    reading = read(table(",".join(["Year", *names]), YEARS, *[BONDS] * 6))
    assets = ["cash", "foreign_bond", "foreign_stock", "domestic_bond", "domestic_stock"]
    assert [reading.series[name].heading for name in [*assets, "inflation"]] == names


def test_options_name_columns_and_leave_them_out():
    reading = read(headed("year,A,bond yield,C"), cash="a", domestic_bond="none", inflation="C")
    assert list(reading.series) == ["cash", "inflation"]
    assert_rates(reading, cash=STOCKS, inflation=INFLATION)


def test_inflation_comes_from_prices_before_the_years_are_cut():
    raw = table("year,stocks,CPI", YEARS, STOCKS, [800, 880, '"1,100"', '"1,089.0"'])
    assert_rates(read(raw, first_year=2003), inflation=[0.25, -0.01], domestic_stock=STOCKS[2:])
    whole = read(raw, last_year=2003)
    assert list(whole.years) == [2002, 2003]
    assert any("Left out 2001" in note for note in whole.notes)


def test_gaps_stay_unknown_and_the_ends_are_trimmed():
    rows = ["1999,,,50", "2000,,,100", "2001,0.1,,110", "2002,n/a,,121", "2004,-0.1,,130"]
    reading = read("\n".join(["year,stocks,bonds,cpi", *rows, "2005,0.2,,143", "2006,0.1,,"]))
    assert (reading.years, "domestic_bond" in reading.series) == (range(2001, 2006), False)
    assert_rates(
        reading, domestic_stock=[0.1, NAN, NAN, -0.1, 0.2], inflation=[0.1, 0.1, NAN, NAN, 0.1]
    )
    notes = " ".join(reading.notes)
    for words in ("stock unknown in 2002 to 2003", "Left out 1999 to 2000", "Left out 2006"):
        assert words in notes


@pytest.mark.parametrize(
    ("heading", "label"),
    [
        ("date", lambda year, month: f"{year}-{month:02}-28"),
        ("month", lambda year, month: f"{year}{month:02}"),
        ("year,month", lambda year, month: f"{year},{month}"),
        ("month,year", lambda year, month: f"{date(year, month, 1):%b,%Y}"),
    ],
)
def test_months_are_compounded_to_calendar_years(heading, label):
    months = [(year, month) for year in range(2000, 2005) for month in range(1, 13)][10:-9]
    rows = [
        f"{label(year, month)},{2 if month % 2 else -1.5},{100 * 1.002**count}"
        for count, (year, month) in enumerate(months)
        if (year, month) != (2002, 6)
    ]
    reading = read("\n".join([f"{heading},stocks,cpi", *reversed(rows)]))
    stocks, inflation = (1.02 * 0.985) ** 6 - 1, 1.002**12 - 1
    assert reading.years == range(2001, 2004)
    assert_rates(
        reading, domestic_stock=[stocks, NAN, stocks], inflation=[inflation, NAN, inflation]
    )
    notes = " ".join(reading.notes)
    for words in ("2000, a part year with 2", "2004, a part year with 3", "unknown in 2002"):
        assert words in notes


def test_a_yearly_rate_in_monthly_rows_is_remarked_on():
    raw = "\n".join(["date,stocks,inflation", *(f"2001-{m},1%,3%" for m in range(1, 13))])
    assert any("3.0% in a usual month" in note for note in read(raw).notes)


@pytest.mark.parametrize("per", [1, 100])
def test_hyperinflation_is_neither_refused_nor_rescaled(per):
    stocks = [0.1, -0.2, 0.9, 30, 4e9, 0.05, -0.3, 0.2]
    inflation = [0.02, 0.1, 0.8, 15, 2e9, 5, 0.04, 0.01]
    scaled = ([per * rate for rate in rates] for rates in (stocks, inflation))
    reading = read(table("year,stocks,inflation", range(1919, 1927), *scaled))
    assert_rates(reading, domestic_stock=stocks, inflation=inflation)


def test_years_of_large_gains_need_their_scale():
    stocks, inflation = [24, 14, 3, 22, 9], [6, 14, 29, 4, 10]
    raw = table("year,stocks,inflation", range(1988, 1993), stocks, inflation)
    with pytest.raises(UnreadableError, match="give per=100 or per=1"):
        read(raw)
    assert_rates(read(raw, per=1), domestic_stock=stocks, inflation=inflation)


@pytest.mark.parametrize(
    ("names", "stocks"),
    [(["US", "usa", "U.S.", "united states"], STOCKS[::2]), (["UK", "gb", "Gbr"], STOCKS[1::2])],
)
def test_a_country_goes_by_any_of_its_names(names, stocks):
    for name in names:
        assert_rates(read(COUNTRIES, country=name), domestic_stock=stocks)


def test_an_accent_may_be_written_either_way():
    raw = COUNTRIES.replace("GBR", "M\xe9xico", 1).replace("GBR", "Me\u0301xico")
    assert_rates(read(raw, country="m\xe9xico"), domestic_stock=STOCKS[1::2])


def with_prices(*levels):
    return table("year,stocks,cpi", YEARS, STOCKS, levels)


def dated(*dates):
    return table("date,stocks,inflation", dates, STOCKS, INFLATION)


@pytest.mark.parametrize(
    ("raw", "options", "words"),
    [
        (COUNTRIES, {}, "give country, one of: GBR, United States"),
        (COUNTRIES, {"country": "Peru"}, "no country 'Peru'"),
        (COUNTRIES.replace("GBR,2002", ",2002"), {"country": "UK"}, "line 5 names no country"),
        (PLAIN, {"country": "US"}, "country does not apply"),
        (headed("year,A,B,inflation"), {}, "names no asset"),
        (headed("year,stocks,bonds,cash"), {}, "no column of inflation or prices"),
        (headed("year,US stocks,UK stocks,inflation"), {}, "give domestic_stock to say which"),
        (headed("year,real stocks,bonds,inflation"), {}, "give domestic_stock='real stocks'"),
        (headed("year,stocks,bond yield,inflation"), {}, "domestic_bond=none"),
        (headed("year,stocks,stocks,inflation"), {"domestic_stock": "stocks"}, "twice"),
        (PLAIN, {"cash": "bills"}, "no column 'bills'"),
        (PLAIN, {"inflation": "inflation", "prices": "bonds"}, "only one"),
        (PLAIN, {"first_year": 2004, "last_year": 2002}, "figures for 2001 to 2004"),
        (PLAIN.replace("2003", "2002"), {}, "line 4 repeats '2002'"),
        (PLAIN.replace("-0.2", "-1.2"), {}, "line 3: stocks is -1.2, which is below -100%"),
        (PLAIN.replace("-0.2", "lots"), {}, "line 3: stocks 'lots' is not a number"),
        (PLAIN.replace("0.03", "-1"), {}, "line 3: inflation is -1"),
        ("stocks,inflation\n0.1,0.02\n-0.1,0.03", {}, "years or dates"),
        ("year,stocks,inflation\n2001,0.1,0.02", {}, "two or more rows"),
        ("year,stocks,inflation\n2001,,0.02\n2002,,0.02", {}, "no whole year with a return"),
        (table("year,stocks,inflation", YEARS, per_cent(STOCKS), INFLATION), {}, "like decimals"),
        (table("year,stocks,inflation", YEARS, STOCKS, [2, 3, -1.5, 1]), {}, "like per cent"),
        (table("year,stocks,inflation", YEARS, [100, 112, 90, 96], INFLATION), {}, "an index"),
        (table("year,stocks,inflation", YEARS, STOCKS, [100, 102, 105, 106]), {}, "or prices="),
        (table("year,stocks,inflation", YEARS, [9, -4, 7, 2], [0, 0.02, 0.6, 0.1]), {}, "like dec"),
        (with_prices(2.0, 2.1, 2.2, 2.1), {}, "give prices='cpi' or inflation='cpi'"),
        (with_prices(100, 0, 102, 103), {"prices": "cpi"}, "line 3: cpi is 0"),
        (with_prices(240, 250, 100, 103), {"prices": "cpi"}, "line 4: cpi is 100, less than half"),
        (with_prices("1e-300", 100, 101, 102), {}, "rises too far in 2002"),
        (dated("2001-Q1", "2001-Q2", "2001-Q3", "2001-Q4"), {}, "neither a year nor a month"),
        (dated("2001-12", "2002-12", "2003-12", "2004-06"), {}, "line 5: '2004-06' is not in"),
        (dated("2001-01-31", "2001-02-27", "2001-02-28", "2001-03-31"), {}, "line 4 repeats"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_doubtful_file_is_refused_with_the_cause(raw, options, words):
    with pytest.raises(UnreadableError, match=re.escape(words)):
        read(raw, **options)


def test_the_macrohistory_layout_ignores_faults_in_other_columns_and_countries():
    heading = "year,iso,cpi,eq_tr,eq_tr_interp,bond_rate,bond_tr,bill_rate"
    rows = ["2000,AAA,2,,,,,", "2001,AAA,6,3,?,-7,2,1", "2001,BBB,x,-9,,,,", "2002,AAA,24,5,,,4,2"]
    reading = read("\n".join([heading, *rows]), country="aaa")
    assert_rates(
        reading, domestic_stock=[3, 5], domestic_bond=[2, 4], cash=[1, 2], inflation=[2, 3]
    )


@pytest.mark.parametrize(
    ("country", "code", "first_year"),
    [("United States", "USA", 1926), ("jp", "JPN", 1900), ("germany", "DEU", 1922)],
)
def test_the_macrohistory_database(official_data, country, code, first_year):
    raw = (official_data / "markets" / "JSTdatasetR6.csv").read_bytes()
    rows = csv.DictReader(raw.decode().splitlines())
    by_year = {int(row["year"]): row for row in rows if row["iso"] == code}
    years = range(first_year, 2021)

    def column(name, lag=0):
        return [float(by_year[year - lag][name] or "nan") for year in years]

    reading = read(raw, country=country, first_year=first_year)
    assert reading.years == years
    assert_rates(
        reading,
        domestic_stock=column("eq_tr"),
        domestic_bond=column("bond_tr"),
        cash=column("bill_rate"),
        inflation=[
            now / then - 1 for now, then in zip(column("cpi"), column("cpi", 1), strict=True)
        ],
    )
