"""The report and the page's files, without a browser."""

import html
import json
import re

import pytest
from typer.testing import CliRunner

from service.cli.commands import app
from service.page.assets import static_files
from tests.requests import paper

SMALL = paper(claim_ages=[65, 68], simulation={"paths": 300, "sampling": "plain"})


def carried_by(report):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', report)[1])


def optimize_with_report(report, *arguments, file="-"):
    command = ["optimize", str(file), "--report", str(report), *arguments]
    return CliRunner().invoke(app, command, input=json.dumps(SMALL))


def test_the_command_and_the_route_write_the_same_report_of_the_same_answer(server, tmp_path):
    shown = optimize_with_report(tmp_path / "plan.html", "--json")
    answer = server.client.post("/v1/plans/report", json=SMALL)
    assert answer.headers["content-type"] == "text/html; charset=utf-8"
    undated = [
        re.sub(r"Made on \S+", "", report)
        for report in (answer.text, (tmp_path / "plan.html").read_text("utf-8"))
    ]
    assert undated[0] == undated[1]
    direct = server.client.post("/v1/plans/optimize", json=SMALL).json()
    assert json.loads(shown.stdout) == direct
    for part in ("recommended", "warnings", "assumptions"):
        assert carried_by(answer.text)[part] == direct[part]
    text = " ".join(html.unescape(re.search(r"<pre>(.*)</pre>", answer.text, re.S)[1]).split())
    assert text.startswith(direct["summary"])
    for warning, notice in zip(direct["warnings"], direct["notices"], strict=True):
        assert notice["message"] in text
        assert (warning in text) == (warning == notice["message"])


def test_a_bad_scenario_gets_a_problem_document(server):
    answer = server.client.post("/v1/plans/report", json=paper(years=0))
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, "years")


@pytest.mark.parametrize("name", ["missing/plan.html", ".", "scenario.json"])
def test_a_report_that_cannot_be_written_is_an_error_and_spares_the_input(tmp_path, name):
    source = tmp_path / "scenario.json"
    source.write_text(json.dumps(SMALL))
    shown = optimize_with_report(tmp_path / name, file=source)
    assert (shown.exit_code, shown.stdout) == (2, "")
    assert shown.stderr.startswith("Error: cannot write")
    assert json.loads(source.read_text()) == SMALL


def test_the_page_allows_only_its_own_files(server):
    home = server.client.get("/")
    sources = {rule.split()[1] for rule in home.headers["content-security-policy"].split(";")}
    assert sources == {"'none'", "'self'"}
    held = server.client.get("/", headers={"If-None-Match": home.headers["etag"]})
    assert held.status_code == 304
    for name in ("nothing.js", "report.py", "..%2Freport.html"):
        assert server.client.get(f"/page/{name}").status_code == 404


def test_no_script_turns_text_into_markup_or_code():
    risky = re.compile(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|\beval\(")
    assert [name for name, source in static_files().items() if risky.search(source)] == []
