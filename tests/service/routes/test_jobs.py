"""Jobs on a real server."""

import csv
import io
import json

import pytest
from typer.testing import CliRunner

from benchmarks.server import wait_until
from service.cli.commands import app
from tests.batches import (
    ENDLESS,
    expected,
    finished,
    item,
    mixed_items,
    one_value,
    progress,
    results,
    slow_items,
    submit,
)
from tests.requests import example


@pytest.fixture
def client(server):
    return server.client


def test_each_item_gets_the_direct_calls_answer_or_error(client):
    items = mixed_items()
    address = submit(client, items)
    for one, result in zip(items, finished(client, address), strict=True):
        direct = client.post(f"/v1/{one['operation']}", json=one["input"])
        assert result == {
            "id": one["id"],
            "output" if direct.is_success else "error": direct.json(),
        }
    job = client.get(address).json()
    assert (job["done"], job["failed"], job["total"]) == (3, 2, 5)
    assert job == client.get("/v1/jobs", params={"status": "finished", "limit": 1}).json()[0]

    assert client.delete(address).status_code == 204
    assert [client.get(path).status_code for path in (address, f"{address}/results")] == [404, 404]


def test_a_bad_line_of_json_lines_fails_alone(client):
    lines = [
        json.dumps(item("first")),
        '{"id": "cut", "operation": "irr", "inp',
        "",
        '{"id": "twice", "operation": "irr", "input": {"cash_flows": [1], "cash_flows": [2]}}',
        '{"id": "nan", "operation": "irr", "input": {"cash_flows": [NaN, 1]}}',
        json.dumps(item("nowhere", "irrr")),
        '{"id": "empty", "operation": "irr"}',
        '{"operation": "irr", "input": {"cash_flows": [-1, 3]}}',
    ]
    answer = client.post("/v1/jobs", content="\r\n".join(lines).encode("utf-16"))
    found = {result["id"]: result for result in finished(client, answer.headers["location"])}
    assert [found[name]["output"]["rate"] for name in ("first", 7)] == pytest.approx([1, 2])
    causes = {
        "item 2": "line 2: not valid JSON",
        "twice": "appears twice",
        "nan": "cash_flows[0]: should be a finite number",
        "nowhere": "did you mean 'irr'",
        "empty": "line 7: input: is required",
    }
    assert all(cause in found[name]["error"]["detail"] for name, cause in causes.items()), found


def test_following_the_pages_of_a_running_job_misses_nothing(client):
    items = slow_items(30)
    page, lines = f"{submit(client, items)}/results?limit=7", []
    while page:
        answer = client.get(page)
        lines += answer.text.splitlines()
        page = answer.links.get("next", {}).get("url")
    assert list(map(json.loads, lines)) == expected(items)


def test_the_csv_is_flat_and_holds_no_formula(client):
    paths = example("own-paths")
    paths["products"][0]["name"] = "=cmd"
    items = [
        item("=1+1", body={"cash_flows": [-2, 1]}),
        item(" @x", "-op"),
        item('a,"b"\n\0', "lpm/solve", paths),
        item(-5, "deferral/fair-rates", example("fair-rates", max_years=1)),
    ]
    address = submit(client, items)
    outputs = finished(client, address)
    text = client.get(f"{address}/results", params={"format": "csv"}).text
    assert client.get(f"{address}/results", headers={"Accept": "text/csv"}).text == text
    rows = list(csv.DictReader(io.StringIO(text, newline="")))
    assert [row["id"] for row in rows] == ["'=1+1", "' @x", 'a,"b"\n?', "-5", "-5"]
    assert float(rows[0]["rate"]) == pytest.approx(-0.5)
    assert (rows[1]["operation"], rows[1]["status"]) == ("'-op", "404")
    assert float(rows[2]["purchases.=cmd"]) == outputs[2]["output"]["purchases"]["=cmd"]
    assert float(rows[4]["rows.accrual_rate"]) == outputs[3]["output"]["rows"][1]["accrual_rate"]


def test_a_single_call_becomes_a_job_on_request(client):
    def post(body):
        return client.post("/v1/irr", json=body, headers={"Prefer": "wait=5, respond-async"})

    answer = post(example("two-rates"))
    assert (answer.status_code, answer.headers["preference-applied"]) == (202, "respond-async")
    assert finished(client, answer.headers["location"]) == expected(
        [item(1, body=example("two-rates"))]
    )
    assert post({"cash_flows": []}).status_code == 422


def test_validating_finds_the_errors_and_stores_nothing(client):
    items, before = (
        [*mixed_items(), item("slow", "plans/optimize", ENDLESS)],
        client.get("/v1/jobs").json(),
    )
    checked = client.post("/v1/jobs?validate_only=true", json={"items": items}).json()
    errors = [result for result in expected(mixed_items()) if "error" in result]
    assert checked == {"total": 6, "failed": 2, "not_run": 0, "errors": errors}
    assert client.get("/v1/jobs").json() == before


def test_an_item_may_name_an_upload(client):
    table = {"first_age": 60, "death_probabilities": [round(0.01 * 1.1**n, 4) for n in range(45)]}
    body = {"life_table": client.post("/v1/life-tables", json=table).json()["id"], "age": 65}
    (result,) = finished(client, submit(client, [item(1, "lives/survival", body)]))
    assert result["output"] == client.post("/v1/lives/survival", json=body).json()


def test_cancelling_stops_a_solve_and_keeps_what_was_finished(server, client, data_dir):
    address = submit(client, [item("kept"), item("stopped", "plans/optimize", ENDLESS)])
    wait_until(lambda: progress(client, address))
    claimed = f"SELECT next_position FROM jobs WHERE id = '{address.rpartition('/')[2]}'"
    wait_until(lambda: one_value(data_dir / "outlast.sqlite", claimed) == 2)
    runners = server.runners()
    assert client.delete(address).json()["status"] == "cancelled"
    wait_until(lambda: not all(runner.is_running() for runner in runners), 20)
    assert results(client, address) == expected([item("kept")])
    assert client.post(f"{address}/cancel").json()["done"] == 1


def test_a_small_job_passes_a_large_one(client):
    large = submit(
        client,
        [item(n, "returns/political-risk", example("uk-second-pension")) for n in range(600)],
    )
    wait_until(lambda: progress(client, large))
    assert finished(client, submit(client, [item("small")])) == expected([item("small")])
    assert progress(client, large) < 450
    client.post(f"{large}/cancel")


def test_the_command_runs_a_file_on_a_server_and_finds_it_again(client, tmp_path):
    items, file = [item("a"), item("b", body={"cash_flows": [1, 1]})], tmp_path / "out.jsonl"

    def batch(*more):
        arguments = ["batch", "-", "--server", str(client.base_url), *more]
        return CliRunner().invoke(app, arguments, input="\n".join(map(json.dumps, items)))

    first = batch("--output", str(file))
    assert (first.exit_code, first.stderr.splitlines()[-1]) == (1, "1 done and 1 failed, of 2.")
    assert list(map(json.loads, file.read_text().splitlines())) == expected(items)
    newest = client.get("/v1/jobs?limit=1").json()
    assert batch().stdout == file.read_text()
    assert client.get("/v1/jobs?limit=1").json() == newest
    assert batch("--restart", "--csv").stdout.startswith("id,operation,status,error")
    assert client.get(f"/v1/jobs/{newest[0]['id']}").status_code == 404
    assert "b: cash_flows: all have the same sign" in batch("--validate-only").stdout
