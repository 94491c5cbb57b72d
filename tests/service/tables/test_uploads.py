import json
import sqlite3
import subprocess
import tomllib
from importlib.resources import files

import pytest
from typer.testing import CliRunner

from benchmarks import built_in_tables
from benchmarks.published import DAGPUNAR_TABLE_1
from benchmarks.server import OUTLAST
from service.cli.commands import app
from service.core.errors import InvalidInputError, ServiceError
from service.storage.database import Database
from tests.requests import example, optimize, paper, read, run, scenario


def deaths(age, sex):
    return round(0.00003 * 1.1**age / (1 + (sex == "female")), 6)


TABLE = "age,male qx,female qx\n" + "".join(
    f"{age},{deaths(age, 'male'):f},{deaths(age, 'female'):f}\n" for age in range(50, 106)
)
PER_THOUSAND = "Sterbetafel\r\n\r\nAGE;MALE QX PER 1000;FEMALE QX PER 1000\r\n" + "".join(
    f"{age};{1000 * deaths(age, 'male'):.3f};{1000 * deaths(age, 'female'):.3f}\r\n".replace(
        ".", ","
    )
    for age in range(50, 106)
)
POPULATION = "year,age,male,female\n" + "".join(
    f"{year},{age},{1000 - age},{year}\n" for year in (2030, 2031) for age in range(101)
)


def test_a_table_is_kept_listed_fetched_used_and_deleted(server):
    client = server.client
    entry = client.post("/v1/life-tables", content=TABLE).json()
    address = f"/v1/life-tables/{entry['id']}"
    assert entry in client.get("/v1/life-tables").json()
    rates = client.get(address).json()["rates"]["female"]
    assert rates == {
        "first_age": 50,
        "death_probabilities": [deaths(age, "female") for age in range(50, 106)],
    }
    body = {"life_table": entry["id"], "sex": "female", "age": 65}
    years = client.post("/v1/lives/survival", json=body).json()["life_expectancy"]
    assert years == entry["life_expectancy_at_65"]["female"]
    assert years == run("lives/survival", body | {"life_table": rates})["life_expectancy"]

    assert client.delete(address).status_code == 204
    assert (client.get(address).status_code, client.delete(address).status_code) == (404, 404)
    assert "no uploaded table" in client.post("/v1/lives/survival", json=body).json()["detail"]


def test_the_same_figures_get_the_same_id_however_they_were_saved_or_sent(server):
    post = server.client.post
    answers = [
        post("/v1/life-tables", content=PER_THOUSAND.encode("utf-16")),
        post("/v1/life-tables", files={"file": ("t.csv", TABLE)}, data={"per": "1", "sheet": ""}),
        post("/v1/life-tables", content=TABLE, headers={"Content-Type": "text/csv"}),
    ]
    assert len({answer.json()["id"] for answer in answers}) == 1
    other = post("/v1/life-tables", content=TABLE, params={"sex": "male"}).json()
    assert other["id"] != answers[0].json()["id"]
    assert other["life_expectancy_at_65"]["female"] is None


def test_a_table_outlives_the_process_that_read_it():
    def outlast(*arguments, stdin):
        command = [OUTLAST, *arguments, "-", "--json"]
        return json.loads(
            subprocess.run(command, input=stdin, capture_output=True, text=True).stdout
        )

    entry = outlast("table", stdin=TABLE.replace("\n105,", "\n# 105,"))
    used = run("lives/survival", {"life_table": entry["id"], "sex": "male", "age": 65})
    assert used["lives"][0]["last_age"] == 104


def test_the_optimiser_takes_an_upload_for_lives_and_for_prices(server):
    table_id = server.client.post("/v1/life-tables", content=TABLE).json()["id"]
    annuity = {"type": "life_annuity", "name": "hers", "person": 1, "payment": 100_000}
    annuity["pricing"] = {"life_table": table_id, "interest_rate": 0.02, "loading": 0}
    body = paper(mortality={"life_table": table_id}, products=[annuity], claim_ages=[65])
    body["simulation"] = {"paths": 500}
    checked = scenario(body)
    first_year = [1 - deaths(65, "male"), 1 - deaths(65, "female")]
    assert checked.case().household.survival[:, 1] == pytest.approx(first_year)
    terms = {"sex": "female", "age": 65, "interest_rate": 0.02, "timing": "arrears"}
    fair = run("lives/annuity", terms | {"life_table": table_id, "payment": 100_000})["value"]
    assert checked.choice((65, 65)).products[0].price == pytest.approx(fair)
    assert server.client.post("/v1/plans/optimize", json=body).json() == optimize(body)


def test_the_optimiser_takes_a_cohort_or_a_table_for_each_sex():
    cohort = {"life_table": "japan", "basis": "cohort", "start_year": 2026}
    body = {"life_table": "japan", "sex": "female", "age": 65, "birth_year": 1961}
    hers = scenario(paper(mortality=cohort)).case().household.survival[1, 30]
    assert hers == run("lives/survival", body)["rows"][30]["person"]
    pair = scenario(paper(mortality={"life_tables": {"male": 520, "female": 521}}))
    assert pair.case().household.survival[:, 1] == pytest.approx([1 - 0.02949, 1 - 0.01528])


@pytest.mark.parametrize(
    ("mortality", "words"),
    [
        ({"life_table": "lt_gone"}, "mortality.life_table: no uploaded table"),
        ({"life_table": 520}, "mortality.life_table: the table has only male rates"),
        ({"life_table": 520, "basis": "cohort"}, "mortality.life_table: a cohort needs"),
        ({"life_tables": {"male": 520, "female": 520}}, "mortality.life_tables.female"),
        ({"basis": "cohort"}, "mortality.basis: is for a life table"),
    ],
)
def test_a_table_that_does_not_fit_the_household_is_refused(mortality, words):
    with pytest.raises(InvalidInputError, match=words):
        scenario(paper(mortality=mortality))


def test_the_workbook_that_dagpunar_cites_gives_his_table_1(server, official_data):
    raw = (official_data / "uk" / "nltuk1315reg.xls").read_bytes()
    entry = server.client.post("/v1/life-tables", files={"file": raw}).json()
    assert entry["sheet"] == "2013-15"
    assert entry["life_expectancy_at_65"]["male"] == pytest.approx(18.45, abs=0.005)
    body = {"life_table": entry["id"], "sex": "male", "pension_age": 65, "max_years": 11}
    answer = server.client.post("/v1/deferral/fair-rates", json=body | {"net_discount_rate": 0})
    ours = [100 * row["accrual_rate"] for row in answer.json()["rows"]]
    assert ours == pytest.approx(DAGPUNAR_TABLE_1[0], abs=0.13)


def test_an_uploaded_projection_gives_the_cohorts_that_the_built_in_table_was_fitted_to(
    official_data,
):
    for sex in ("male", "female"):
        raw = (
            official_data / "us" / f"PerLifeTables_{sex[0].upper()}_Alt2_TR2020.csv"
        ).read_bytes()
        body = {"sex": sex, "age": 65, "birth_year": 1980}
        official, ours = (
            run("lives/survival", body | {"life_table": table})["life_expectancy"]
            for table in (read("life-tables", raw)["id"], "us")
        )
        assert ours == pytest.approx(official, abs=0.1)


def test_the_built_in_tables_are_what_their_script_prints(official_data):
    shipped = files("actuarial").joinpath("parameters/life_tables.toml").read_text()
    assert tomllib.loads("\n".join(built_in_tables.lines(official_data))) == tomllib.loads(shipped)


def test_built_in_and_numbered_tables_can_be_fetched(server):
    get = server.client.get
    assert [entry["id"] for entry in get("/v1/life-tables").json()[:3]] == ["japan", "uk", "us"]
    now, later = (get("/v1/life-tables/uk", params={"year": year}).json() for year in (2022, 2050))
    assert later["life_expectancy_at_65"]["male"] > now["life_expectancy_at_65"]["male"] + 1
    assert get("/v1/life-tables/520").json()["rates"]["male"]["death_probabilities"][65] == 0.02949


def test_a_population_is_kept_and_yields_are_handed_back(server):
    client = server.client
    entry = client.post("/v1/populations", content=POPULATION).json()
    assert entry["totals"][1] == {"year": 2031, "people": 101 * (950 + 2031)}
    assert entry in client.get("/v1/populations").json()
    assert client.get(f"/v1/populations/{entry['id']}").json()["people"]["male"][0][7] == 993
    assert client.delete(f"/v1/life-tables/{entry['id']}").status_code == 404
    assert client.delete(f"/v1/populations/{entry['id']}").status_code == 204
    read = client.post("/v1/yields", content="Date,6M,10Y\n2024-01-31,4.1%,-\n2024-02-29,4.2%,3.9%")
    assert read.json()["yields"] == [[0.041, None], [0.042, 0.039]]


@pytest.mark.parametrize(
    ("path", "sent", "status", "words"),
    [
        ("", {"content": b""}, 400, "empty"),
        ("", {"content": TABLE.replace("\n70,", "\n170,")}, 400, "line 22"),
        ("?shet=a", {"content": TABLE}, 422, "did you mean 'sheet'"),
        ("?year=soon", {"content": TABLE}, 422, "year: should be a valid integer"),
        ("?sex=male&sex=female", {"content": TABLE}, 422, "sex: is given twice"),
        ("", {"files": {"a": b"1", "b": b"2"}}, 400, "the form cannot be read"),
        ("", {"files": {"file": (None, TABLE)}}, 400, "the form has no file"),
        ("", {"content": b"x", "headers": {"Content-Type": "multipart/form-data"}}, 400, "form"),
    ],
)
def test_a_bad_upload_names_the_cause(server, path, sent, status, words):
    answer = server.client.post(f"/v1/life-tables{path}", **sent)
    assert (answer.status_code, words in answer.json()["detail"]) == (status, True), answer.text


@pytest.mark.parametrize(("query", "words"), [("1900", "2022 to 2102"), ("x", "valid integer")])
def test_a_year_outside_a_table_is_refused(server, query, words):
    answer = server.client.get(f"/v1/life-tables/uk?year={query}")
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, "year")
    assert words in answer.json()["detail"]


def test_the_commands_show_keep_list_and_delete():
    def outlast(*arguments, stdin=None):
        return CliRunner().invoke(app, arguments, input=stdin).stdout

    table_id = read("life-tables", TABLE)["id"]
    assert table_id in outlast("table", "-", stdin=TABLE)
    assert "People in 2031" in outlast("population", "-", stdin=POPULATION)
    assert "3.900%" in outlast("yields", "-", stdin="Date,10Y\n2024-01-31,3.9%\n2024-02-29,3.9%")
    assert table_id in outlast("uploads")
    assert table_id not in outlast("uploads", "--delete", table_id)


def test_a_calculator_answers_a_large_body_as_it_does_a_small_one(server):
    body = json.dumps(example("fair-rates"))
    small, large = (
        server.client.post("/v1/deferral/fair-rates", content=body + " " * padding).content
        for padding in (0, 300_000)
    )
    assert small == large


def test_a_database_from_a_later_release_is_left_alone(tmp_path):
    file = tmp_path / "odd?name%20" / "outlast.sqlite"
    Database(f"sqlite:///{file}")
    with sqlite3.connect(file) as connection:
        connection.execute("UPDATE outlast_schema SET version = 99")
    with pytest.raises(ServiceError, match="schema version 99"):
        Database(f"sqlite:///{file}")
