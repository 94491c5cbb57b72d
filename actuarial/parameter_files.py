"""The dated parameter files that ship in a package's `parameters` folder."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

Parameters = Mapping[str, Any]


@cache
def read_parameters(name: str, package: str = "actuarial") -> Parameters:
    return tomllib.loads(files(package).joinpath(f"parameters/{name}.toml").read_text("utf-8"))
