"""Lee-Carter from death rates."""

from service.fits.mortality_database import read_death_rates
from service.fits.mortality_fit import fit_death_rates
from service.scenario.mortality import LeeCarterInput
from service.tables.options import LeeCarterOptions


def fit_mortality(raw: bytes, options: LeeCarterOptions) -> LeeCarterInput:
    """Fit Lee-Carter to a file of death rates or life tables for many years.

    A scenario takes the answer, unchanged, as `mortality.lee_carter`.
    """
    return fit_death_rates(
        read_death_rates(raw, options.reading()),
        range(options.first_age, options.last_age + 1),
        options.first_year,
        options.last_year,
        options.exclude,
        random_walk=options.trend == "random_walk",
    )
