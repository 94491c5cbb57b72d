"""The dated parameter files that ship with the rules."""

from actuarial.parameter_files import Parameters, read_parameters

__all__ = ["Parameters", "load_parameters"]


def load_parameters(name: str) -> Parameters:
    return read_parameters(name, "simulation.pensions")
