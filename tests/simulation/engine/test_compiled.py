import importlib
import os
import sys

import pytest

from simulation.engine import compiled

STEP = "from simulation.engine.compiled import kernel\n@kernel()\ndef step(x):\n    return x + {}\n"
LOOP = (
    "from simulation.engine.compiled import kernel\nfrom made_step import step\n"
    "@kernel()\ndef twice(x):\n    return step(step(x))\n"
)


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports, as a new process would, a kernel that calls one in another file."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(compiled.numba.config, "CACHE_DIR", "")
    (tmp_path / "made_loop.py").write_text(LOOP)

    def load(increment=1):
        (tmp_path / "made_step.py").write_text(STEP.format(increment))
        for name in ("made_step", "made_loop"):
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        compiled._digest_of_file.cache_clear()
        twice = importlib.import_module("made_loop").twice
        return twice(0), bool(twice.stats.cache_hits)

    return load


@pytest.fixture
def read_only(tmp_path, monkeypatch):
    """A file where each cache's folder would go stops root as well."""
    (tmp_path / "__pycache__").touch()
    for name in ("HOME", "XDG_CACHE_HOME", "TMPDIR"):
        monkeypatch.setenv(name, str(tmp_path / "__pycache__"))
    monkeypatch.setattr(compiled, "_TEMPORARY_FOLDERS", (str(tmp_path),))


def test_an_edit_in_another_file_is_never_served_stale(load):
    assert [load(1), load(1), load(5)] == [(2, False), (2, True), (10, False)]


def test_a_read_only_install_and_home_fall_back_to_a_temporary_folder(load, read_only):
    assert [load(), load()] == [(2, False), (2, True)]


def test_a_temporary_folder_that_others_can_write_is_not_used(load, read_only, tmp_path):
    (shared := tmp_path / f"outlast-{os.getuid()}").mkdir()
    shared.chmod(0o777)
    assert (load(), list(shared.iterdir())) == ((2, False), [])
