"""The README's commands run as printed, and give the answers that it shows."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from benchmarks.server import OUTLAST

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text("utf-8")
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", README, re.DOTALL)
NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")


def block(language, words):
    (text,) = (text for kind, text in BLOCKS if kind == language and words in text)
    return text


def words(text):
    return NUMBER.sub("#", text).replace("─", "").split()


def figures(text):
    return [float(number.replace(",", "")) for number in NUMBER.findall(text)]


def shell(command, folder):
    command = command.replace(".venv/bin/outlast", OUTLAST)
    variables = os.environ | {"COLUMNS": "90", "no_proxy": "*"}
    arguments = ["bash", "-e", "-o", "pipefail", "-c", command]
    return subprocess.check_output(arguments, cwd=folder, env=variables, text=True)


def assert_within(shown, answer):
    """Figures are shown rounded, and their last digits may differ between processors."""
    if isinstance(shown, dict):
        for name, part in shown.items():
            assert_within(part, answer[name])
    else:
        assert answer == pytest.approx(shown, rel=0.02)


def test_the_request_gives_the_answer_shown(server, tmp_path):
    address = str(server.client.base_url).rstrip("/")
    command = block("sh", "curl").replace("http://127.0.0.1:8000", address)
    answer = json.loads(shell(command, tmp_path))
    assert next(iter(answer)) == "summary"
    assert_within(json.loads(block("json", "recommended")), answer)
    quoted = " ".join(line[2:] for line in README.splitlines() if line.startswith("> "))
    assert words(quoted) == words(answer["summary"])
    assert figures(quoted) == pytest.approx(figures(answer["summary"]), rel=0.05)


def test_the_command_prints_the_answer_shown_and_writes_the_report(tmp_path):
    lines = block("console", "outlast").splitlines()
    commands = "\n".join(line[2:] for line in lines if line.startswith("$ "))
    shown = " ".join(line for line in lines if not line.startswith("$ "))
    printed = shell(commands, tmp_path)
    assert words(printed)[: len(words(shown))] == words(shown)
    assert figures(printed)[: len(figures(shown))] == pytest.approx(figures(shown), rel=0.02)
    assert "not personal advice" in (tmp_path / "plan.html").read_text("utf-8")


def test_the_three_lines_of_python_print_what_their_comment_says(capsys):
    code = block("python", "outlast")
    exec(code, {})
    assert capsys.readouterr().out.strip() == code.rpartition("# ")[2].strip()


def test_the_python_page_runs_from_top_to_bottom(capsys):
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.DOTALL
    )
    exec("\n".join(blocks), {})
    assert capsys.readouterr().out.splitlines()[-1].startswith("inflation.rate should be")


def test_the_architecture_shows_every_part_of_the_service():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    folders = [f"{file.parent.name}/" for file in ROOT.glob("service/*/__init__.py")]
    loose = [file.name for file in ROOT.glob("service/[a-z]*.py")]
    assert [name for name in [*folders, *loose] if f" {name} " not in page] == []


def test_the_make_commands_are_targets():
    for line in block("sh", "make run").splitlines():
        subprocess.run([*line.split()[:2], "--dry-run"], cwd=ROOT, check=True, capture_output=True)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *(ROOT / "docs").glob("*.md")], ids=lambda page: page.name
)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings
            ]
