"""The figures that a scenario's fields default to, unless its country's rules bring their own."""

from simulation.pensions.parameter_files import load_parameters

# A scenario that names no rules lives in the world of Hibiki and Shibahara's paper.
DEFAULT_RULES = "japan-2018"
DEFAULTS = load_parameters(DEFAULT_RULES)
