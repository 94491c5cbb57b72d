"""A spreadsheet's rows as scenarios."""

# Japanese is written with full-width signs.
# ruff: noqa: RUF001

from datetime import date

import pytest

from service.core.errors import UnreadableError
from service.households.rows import households
from service.households.sheet import find_table, holds_households
from service.households.template import template_csv

PLAIN = "ID,Country,Sex,Age,Pension,Living cost"


def read(*lines, encoding="utf-8"):
    return list(households(find_table("\n".join(lines).encode(encoding)), date(2026, 12, 1)))


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_template_has_three_sound_households(language):
    assert [one.error for one in read(template_csv(language).decode())] == [None] * 3


def test_a_japanese_couple_in_shift_jis():
    (couple,) = read(
        "顧客一覧（単位：万円）",
        "世帯ID,国,夫の生年月日,夫の基礎年金,妻の年齢,妻の基礎年金（月額）,妻の給与,妻の退職年齢,"
        "預貯金,生活費（円/月）,リスク許容度,simulation.paths,備考",
        '世帯甲,日本,昭和36年6月1日,８３,63歳,6.5,100,65,1億2000万,"\\250,000",低,300,要確認',
        encoding="cp932",
    )
    assert (couple.id, couple.line, couple.error) == ("世帯甲", 3, None)
    assert couple.scenario == {
        "public_pension": {"rules": "japan-2026"},
        "people": [
            {"birth_date": "1961-06-01", "age": 65.5, "sex": "male", "basic_pension": 830_000},
            {"age": 63, "sex": "female", "basic_pension": 780_000},
        ],
        "cash_flows": [{"name": "pay_1", "kind": "pay", "person": 1, "amount": 1e6, "to_age": 65}],
        "accounts": [{"kind": "cash", "balance": 120_000_000}],
        "living_cost": 3_000_000,
        "price_of_risk": "high",
        "simulation": {"paths": 300},
        "search": {"asset_mix": "stock_share"},
    }


def test_amounts_as_they_are_written():
    cells = ["2000万", '"¥20,000,000"', "2千万円", '"2,000万"', "0.2億", "20m", "２０００万円"]
    rows = read(f"{PLAIN},Cash", *(f"a,Japan,F,65,80万,200万,{cell}" for cell in cells))
    assert [one.scenario["accounts"][0]["balance"] for one in rows] == [2e7] * 7
    assert [one.id for one in rows[:2]] == ["a", "a (3)"]


def test_a_bad_row_fails_alone_by_its_line_and_heading():
    good, *bad = read(
        "Country,Gender,DOB,State pension (weekly),Spending,ISA",
        'UK,M,1961-04-03,£200,"£20,000",£290k',
        "UK,M,03/04/1961,200,20000,1",
        "UK,M,1961,200,20000,1",
        "UK,M,1961-04-03,200,20.000,1",
        "UK,M,1961-04-03,200,$20000,1",
        "UK,M,1961-04-03,200,20,000,1",
        "UK,,1961-04-03,200,20000,-1",
    )
    assert good.scenario["people"][0]["basic_pension"] == 10_400
    starts = [
        "line 3: DOB: '03/04/1961' may have the day or the month first",
        "line 4: DOB: '1961' is not a whole date",
        "line 5: Spending: '20.000' may be above a thousand",
        "line 6: Spending: is in $, but",
        "line 7: has 7 cells under 6 headings",
        "line 8: ",
    ]
    assert [str(one.error)[: len(it)] for one, it in zip(bad, starts, strict=True)] == starts
    assert {fault.field for fault in bad[-1].error.faults} == {"Gender", "ISA"}


def test_other_cells_show_how_dates_and_numbers_are_written():
    rows = read(
        "Country;Sex;Born;Pension;Spending;Cash",
        "UK;M;03/04/61;12.548;20000,5;0",
        "UK;M;25/04/61;12.548,25;20000;0",
    )
    first = rows[0].scenario["people"][0]
    assert (first["birth_date"], first["basic_pension"]) == ("1961-04-03", 12_548)


@pytest.mark.parametrize(
    ("above", "heading", "cause"),
    [
        ("", "Mortgage", r"line 2 has unknown headings: 'Mortgage' \(G\)"),
        ("", "Spending (monthly)", "two headings for one thing"),
        (",,,,Partner", "Cash", "line 1 is a second row of headings"),
    ],
)
def test_no_heading_is_passed_over_in_silence(above, heading, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(above, f"{PLAIN},{heading}", "a,Japan,F,65,800000,2000000,1")


def test_a_life_table_is_not_taken_for_households():
    assert holds_households(f"{PLAIN},Mortgage\n".encode())
    assert not holds_households(b"country,sex,age,qx\nJapan,male,65,0.01\n")
