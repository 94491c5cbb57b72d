"""The program as a terminal meets it."""

import os
import signal
import subprocess

import psutil
import pytest

from benchmarks.server import OUTLAST, RUNNER, children_running, wait_until


def test_a_terminal_that_lacks_a_character_gets_the_nearest(official_data):
    (file,) = official_data.rglob("mof_jgbcm_all.csv")
    shown = subprocess.run(
        [OUTLAST, "fit", "nelson-siegel", file],
        env=os.environ | {"PYTHONIOENCODING": "cp932"},
        capture_output=True,
        check=True,
    )
    assert "R2" in shown.stdout.decode("cp932")


def is_importing(process):
    return any("pydantic" in mapped.path for mapped in process.memory_maps())


def has_a_runner_importing(process):
    return any(map(is_importing, children_running(process, RUNNER)))


@pytest.mark.parametrize("moment", [is_importing, has_a_runner_importing])
def test_ctrl_c_as_a_batch_starts_prints_no_traceback(tmp_path, moment):
    (file := tmp_path / "items.jsonl").write_text('{"operation": "irr", "input": {}}')
    variables = os.environ | {"OUTLAST_DATA_DIR": str(tmp_path), "OUTLAST_WORKERS": "1"}
    with subprocess.Popen(
        [OUTLAST, "batch", file], env=variables, stderr=subprocess.PIPE, process_group=0
    ) as batch:
        wait_until(lambda: moment(psutil.Process(batch.pid)), pause=0.02)
        os.killpg(batch.pid, signal.SIGINT)
        assert b"Traceback" not in batch.stderr.read()
    assert batch.returncode == 130
