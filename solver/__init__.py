"""The LPM(1) programme, its solution by HiGHS, and the choice of plan.

LPM(1), the first lower partial moment, is the mean weighted amount by which wealth is below its
target. The code also calls it the shortfall. A case is solved in this order:

    tuning      fit the importance sampling
    shortlist   list the choices of claim ages, or search for a few good ones
    posing      write one choice on one sample of paths as a `Programme`, which `problem` states
    sign_loop   solve it as a sequence of LPs, each in `fast_form` or `extensive_form`
    outlook     score the purchases on fresh paths
    planning    run the last three for every choice, and rank the results

Every pass over the paths goes through the one wealth step in `step`. Equation numbers are those of
Hibiki and Shibahara (2020).
"""

import importlib
import sys


def _load_pyomo_lightly() -> None:
    """Pyomo loads most of SciPy as soon as it finds any, which doubles a command's start.

    Hidden from it for a moment, SciPy is loaded only as far as it is used.
    """
    scipy = importlib.import_module("scipy")
    del sys.modules["scipy"]
    try:
        importlib.import_module("pyomo.common.dependencies")
    finally:
        sys.modules["scipy"] = scipy


_load_pyomo_lightly()
