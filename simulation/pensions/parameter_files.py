"""The dated parameter files that ship with the rules."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

Parameters = Mapping[str, Any]


@cache
def load_parameters(name: str) -> Parameters:
    source = files("simulation.pensions").joinpath(f"parameters/{name}.toml")
    return tomllib.loads(source.read_text("utf-8"))
