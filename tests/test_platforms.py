"""What an install is given on the platforms that these tests cannot run on."""

import runpy
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PINS = list(map(Requirement, (ROOT / "constraints.txt").read_text().splitlines()))
NEEDS = list(
    map(
        Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    )
)
obstacle = runpy.run_path(ROOT / ".ci" / "platform_check.py")["obstacle"]


def pinned(python, system, machine):
    where = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    chosen = [pin for pin in PINS if not pin.marker or pin.marker.evaluate(where)]
    versions = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in chosen}
    assert len(versions) == len(chosen)
    for need in NEEDS:
        if not need.marker or need.marker.evaluate(where):
            assert versions[need.name] in need.specifier
    return {
        name: tuple(map(int, versions[name].split(".")[:2])) for name in ("numba", "numpy", "scipy")
    }


def test_each_platform_is_given_versions_that_have_wheels_for_it():
    intel_mac, newest = pinned("3.13", "darwin", "x86_64"), pinned("3.15", "linux", "x86_64")
    # The last Numba for Intel Macs, and the NumPy that it needs; the first for Python 3.15.
    assert (intel_mac["numba"], intel_mac["numpy"]) == ((0, 62), (2, 3))
    assert newest["numpy"] >= (2, 5)
    assert newest["scipy"] >= (1, 18)
    assert pinned("3.11", "darwin", "arm64") == pinned("3.14", "linux", "x86_64")


def test_a_typer_that_fails_with_todays_click_is_ruled_out():
    (typer,) = (need for need in NEEDS if need.name == "typer")
    assert not list(typer.specifier.filter(["0.15.0", "0.16.0", "0.17.0"]))


@pytest.mark.parametrize(
    ("platform", "words"),
    [
        (((3, 10), "linux", "x86_64"), "Python 3.11 to 3.15, not 3.10"),
        (((3, 16), "linux", "aarch64"), "not 3.16"),
        (((3, 14), "darwin", "x86_64"), "to 3.13 on an Intel Mac"),
        (((3, 12), "linux", "armv7l"), "64-bit"),
    ],
)
def test_an_install_that_cannot_work_is_told_why_in_one_line(platform, words):
    assert words in obstacle(*platform)
    assert obstacle((3, 14), "darwin", "arm64") is None
