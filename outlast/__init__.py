"""Outlast in Python, with no server. docs/python.md describes it.

    answer = outlast.optimize(outlast.example("couple"))

The names in `__all__` are the offered API. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from outlast._calls import OutlastError, example, optimize, run
from service import VERSION

__all__ = ["OptimizeResponse", "OutlastError", "Scenario", "example", "optimize", "run"]
__version__ = VERSION

if TYPE_CHECKING:
    from service.plans.results import OptimizeResponse
    from service.scenario.model import Scenario
else:

    def __getattr__(name: str) -> type:
        """The two models load the solver, which takes seconds, so they wait until asked for."""
        homes = {"OptimizeResponse": "service.plans.results", "Scenario": "service.scenario.model"}
        if name not in homes:
            raise AttributeError(f"module 'outlast' has no attribute {name!r}")
        return getattr(import_module(homes[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
