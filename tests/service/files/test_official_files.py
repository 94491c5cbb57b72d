"""Expected values are the publishers' own, or the check values recorded with the files."""

from datetime import date
from functools import cache

import numpy as np
import pytest

from actuarial.life import Life
from service.core.errors import UnreadableError
from service.files.markets.yields import read_yields
from service.files.mortality.life_expectancies import read_life_expectancies
from service.files.mortality.life_tables import read_life_table
from service.files.options import ReadOptions
from service.files.populations import read_counts, read_population
from service.fits.lee_carter import read_death_rates


@pytest.fixture(scope="module")
def read(official_data):
    @cache
    def once(reader, name, **options):
        return reader((official_data / name).read_bytes(), ReadOptions(**options))

    return once


def expectancy(reading, sex, year=None, age=65):
    mortality = reading.table.by_sex[sex]
    deaths = mortality.period(year or reading.year)
    return Life.aged(age, deaths, mortality.first_age).expectancy()


@pytest.mark.parametrize(
    ("name", "options", "year", "expected"),
    [
        ("uk/nltuk1315reg.xls", {"sheet": "2013-15"}, 2014, {"male": 18.45}),
        ("uk/nltuk198020213.xlsx", {}, 2022, {"male": 18.51, "female": 20.96}),
        ("uk/nltuk198020213.xlsx", {"year": 2014}, 2014, {"male": 18.42}),
        ("japan/jmd_Mx_1x1.txt", {}, 1970, {"male": 12.53, "female": 15.36}),
        ("japan/jmd_Mx_1x1.txt", {}, 2015, {"male": 19.38, "female": 24.23}),
        ("japan/jmd_Mx_1x1.txt", {}, 2024, {"male": 19.48, "female": 24.41}),
        ("japan/hmd_JPN.Mx_1x1.txt", {}, 2015, {"male": 19.44, "female": 24.29}),
        ("us/PerLifeTables_M_Hist_TR2020.csv", {}, 2017, {"male": 17.89}),
        ("us/PerLifeTables_F_Hist_TR2020.csv", {}, 2017, {"female": 20.45}),
    ],
)
def test_life_expectancy_at_65(read, name, options, year, expected):
    reading = read(read_life_table, name, **options)
    assert all(year in mortality.years for mortality in reading.table.by_sex.values())
    assert {sex: round(expectancy(reading, sex, year), 2) for sex in expected} == expected


@pytest.mark.parametrize(
    "name",
    [
        "uk/singleyearlifetablesuk_1980_2018.xls",
        "us/PerLifeTables_M_Alt2_TR2020.csv",
        "us/PerLifeTables_F_Alt2_TR2020.csv",
    ],
)
def test_probabilities_give_the_life_expectancy_printed_beside_them(read, name):
    reading, printed = read(read_life_table, name), read(read_life_expectancies, name)
    for sex in reading.table.by_sex:
        assert round(expectancy(reading, sex), 2) == printed.at(sex, "period", 65, reading.year)


def test_the_report_says_what_was_read(read):
    reading = read(read_life_table, "uk/nltuk198020213.xlsx")
    assert (reading.layout, reading.sheet, reading.measure) == ("ons_life_table", "2021-2023", "qx")
    assert reading.columns == {"male": "Males qx (column C)", "female": "Females qx (column J)"}
    assert "1980-1982" in reading.choices
    assert "latest" in reading.notes[0]


@pytest.mark.parametrize("based", [2012, 2018])
def test_life_expectancy_workbooks_are_reproduced_within_their_rounding(read, based):
    name = f"uk/uk_ex_principal_{based}based.xls"
    reading, printed = read(read_life_table, name), read(read_life_expectancies, name)
    assert printed.at("male", "period", 0, 1981) == 70.9
    assert printed.at("male", "cohort", 0, 1981) > 80
    for sex, mortality in reading.table.by_sex.items():
        assert mortality.years == range(1981, based + 51)
        for year in mortality.years[::3]:
            # Two ages apart, since those born in 1919 and 1920 really do break the rise.
            assert (mortality.period(year)[52:96] > mortality.period(year)[50:94]).all()
            for age in range(0, 101, 5):
                published = printed.at(sex, "period", age, year)
                assert expectancy(reading, sex, year, age) == pytest.approx(published, abs=0.05)


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("uk_qx_principal_2014based.csv", 2014, 2113),
        ("uk_qx_high_2014based.csv", 2014, 2038),
        ("uk_qx_low_2014based.csv", 2014, 2038),
        ("ew_ppp_opendata2016.xlsx", 2016, 2115),
        ("en_population_projection_2022based.xlsx", 2022, 2121),
    ],
)
def test_projected_mortality_keeps_every_year(read, name, first, last):
    reading = read(read_life_table, f"uk/{name}")
    assert (reading.layout, reading.per) == ("ons_projection", 100_000)
    assert reading.table.by_sex["female"].years == range(first, last + 1)
    assert 18 < expectancy(reading, "male", first) < expectancy(reading, "female", first) < 22


def test_the_mhlw_table_agrees_with_the_database_once_shifted(read):
    reading = read(read_life_table, "japan/mhlw2024_future_qx_medium.csv")
    assert reading.table.by_sex["male"].years == range(2015, 2071)
    assert [round(expectancy(reading, sex, 2015), 1) for sex in ("male", "female")] == [19.4, 24.2]


@pytest.mark.parametrize(
    ("reader", "name", "options", "words"),
    [
        (read_life_table, "japan/jmd_Deaths_1x1.txt", {}, "counts of deaths"),
        (read_life_table, "japan/jmd_Exposures_1x1.txt", {}, "exposures"),
        (read_life_table, "uk/uk_population_principal_2022based.csv", {}, "not a human death rate"),
        (read_life_table, "uk/ew_ppp_opendata2016.xlsx", {"sheet": "Deaths"}, "counts of deaths"),
        (
            read_life_table,
            "uk/uk_ex_principal_2018based.xls",
            {"sheet": "Males cohort ex"},
            "cohorts",
        ),
        (read_population, "japan/wpp2017_popF_japan.txt", {}, "give sex="),
        (read_population, "uk/uk_qx_low_2014based.csv", {}, "Birth row"),
    ],
)
def test_a_file_of_something_else_is_refused(read, reader, name, options, words):
    with pytest.raises(UnreadableError, match=words):
        read(reader, name, **options)


def test_histories_take_mx_where_there_is_one_and_never_a_commutation_column(read):
    ons = read(read_death_rates, "uk/singleyearlifetablesuk_1980_2018.xls")
    assert (ons.sexes, ons.years) == (["male", "female"], list(range(1980, 2019)))
    assert ons.positive("male", [0], [1980, 2018]).tolist() == [[0.013507, 0.004184]]
    ssa = read(read_death_rates, "us/PerLifeTables_M_Hist_TR2020.csv")
    assert ssa.positive("male", [65], [2017]) == pytest.approx(0.016013 / (1 - 0.016013 / 2))


def test_japans_counts(read):
    assert round(read(read_counts, "japan/jmd_Deaths_1x1.txt").total(2015)) == 1_290_510
    assert read(read_population, "japan/jmd_Exposures_1x1.txt").counted == "exposures"
    ipss = [
        read(read_population, f"japan/ipss2023_population_{sex}.csv") for sex in ("male", "female")
    ]
    assert [list(one.by_sex) for one in ipss] == [["male"], ["female"]]
    assert (ipss[0].ages[-1], ipss[0].widths[-1]) == (105, None)
    totals = [sum(one.total(year) for one in ipss) for year in (2020, 2070, 2100, 2120)]
    assert totals[0] == 126_146_099
    assert [round(total / 1e6, 1) for total in totals[1:]] == [87.0, 62.8, 49.7]


@pytest.mark.parametrize(("kind", "year", "millions"), [("", 2015, 128.0), ("projMed", 2100, 84.5)])
def test_un_populations_are_in_thousands(read, kind, year, millions):
    files = {
        sex: f"japan/wpp2017_pop{sex[0].upper()}{kind}_japan.txt" for sex in ("male", "female")
    }
    total = sum(read(read_population, name, sex=sex).total(year) for sex, name in files.items())
    assert round(total / 1e6, 1) == millions


def test_ons_populations(read):
    uk = read(read_population, "uk/uk_population_principal_2022based.csv")
    assert (uk.total(2022), uk.total(2032)) == (67_602_761, 72_521_173)
    assert (uk.ages[-3:], uk.widths[-3:]) == ((104, 105, 110), (1, 5, None))
    england = "uk/en_population_projection_2022based.xlsx"
    grouped = read(read_population, england, sheet="Population_in_age_groups")
    assert read(read_population, england).total(2122) == grouped.total(2122)
    older = read(read_population, "uk/ew_ppp_opendata2016.xlsx")
    assert (older.years[-1], older.by_sex["male"][0, 0]) == (2116, 360_197)


def test_the_two_editions_of_japans_yields_agree(read):
    english = read(read_yields, "japan/mof_jgbcme_all.csv")
    japanese = read(read_yields, "japan/mof_jgbcm_all.csv")
    assert japanese.dates == english.dates[:12_517]
    assert (english.dates[0], english.dates[-1]) == (date(1974, 9, 24), date(2026, 4, 30))
    np.testing.assert_array_equal(japanese.yields, english.yields[:12_517])
    assert english.yields[0, 0] == pytest.approx(0.10327)
    fitted = english.yields[[1993 <= day.year <= 2015 for day in english.dates]]
    assert len(fitted) == 5654
    assert not np.isnan(fitted[:, english.maturities <= 20]).any()
