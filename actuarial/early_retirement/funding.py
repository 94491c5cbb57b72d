"""Contribution rates for a final-salary scheme, by three funding methods (Parsons, section 2)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from actuarial.arrays import Floats
from actuarial.early_retirement.basis import Basis


@dataclass(frozen=True)
class Workforce:
    """By member or group of like members. `salaries` are for the coming year, for the group."""

    ages: Floats
    salaries: Floats
    service_years: Floats

    def at_entry(self) -> "Workforce":
        """New entrants like these members were, in proportion to today's salaries."""
        return Workforce(self.ages - self.service_years, self.salaries, np.zeros_like(self.ages))


@dataclass(frozen=True)
class Valuation:
    """Present values by member."""

    past_service: Floats
    future_service: Floats
    salaries: Floats

    def standard_rate(self) -> float:
        """Pays for future service: the attained-age rate, or for entrants the entry-age rate."""
        return float(self.future_service.sum() / self.salaries.sum())

    def aggregate_rate(self, net_assets: float) -> float:
        """Pays for all service that the assets, less other liabilities, do not."""
        owed = self.past_service.sum() + self.future_service.sum() - net_assets
        return float(owed / self.salaries.sum())

    def net_liabilities(self, contribution_rate: float) -> Floats:
        return self.past_service + self.future_service - contribution_rate * self.salaries


def value_workforce(
    workforce: Workforce, basis: Basis, accrual_rate: float, annuity_value: float
) -> Valuation:
    """Each year of service earns `accrual_rate` of final salary, a year, from normal age.

    Salaries, and so contributions, are paid at the start of each year.
    """
    to_serve = basis.normal_age - workforce.ages
    final_salaries = workforce.salaries * (1 + basis.earnings_growth) ** np.maximum(
        to_serve - basis.growth_lag, 0.0
    )
    a_year = accrual_rate * final_salaries * annuity_value * (1 + basis.interest_rate) ** -to_serve
    net_growth = math.log1p(basis.earnings_growth) - math.log1p(basis.interest_rate)
    annuities_due = to_serve * exprel(net_growth * to_serve) / exprel(net_growth)
    return Valuation(
        a_year * workforce.service_years, a_year * to_serve, workforce.salaries * annuities_due
    )
