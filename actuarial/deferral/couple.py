"""Fair accrual when a partner inherits the extra pension (Dagpunar, eq. 17 and 18).

With both alive, M(x) dB/dx = 1 + B − Σ r × max(L − B m, 0). M values 1 a year of extra pension to
the couple. The sum is over who dies next, at the rate r; the survivor, to whom 1 a year is worth m,
may take the pension forgone as a lump sum L instead. Without that option the sum is dropped.

The paper has no net discounting and full inheritance. Here L earns the discount rate, and the
partner inherits `survivor_share` of either benefit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from actuarial.annuities import annuities_at
from actuarial.arrays import Floats
from actuarial.deferral.fair_rates import FairRates
from actuarial.life import Life, Lives

# The midpoint rule is then within about 1e-6 of B(x).
_STEPS_PER_YEAR = 48

_Slope = Callable[[int, float], float]


@dataclass(frozen=True)
class Couple:
    person: Life
    partner: Life
    survivor_share: float
    net_discount_rate: float
    lump_sum: bool

    def fair_rates(self, years: Floats, accrued: float = 0.0) -> FairRates:
        """For a couple who have `accrued` by the first of `years`."""
        knots = Lives(self.person, self.partner).knots
        steps = np.arange(years[0], years[-1], 1 / _STEPS_PER_YEAR)
        edges = np.union1d(np.append(steps, knots[(knots > years[0]) & (knots < years[-1])]), years)
        middles = (edges[:-1] + edges[1:]) / 2
        slope, _ = self._slope(middles, middles)
        path = [accrued]
        for step, width in enumerate(np.diff(edges).tolist()):
            halfway = path[-1] + slope(step, path[-1]) * width / 2
            path.append(path[-1] + slope(step, halfway) * width)
        return self._rates(years, np.interp(years, edges, path), years)

    def fair_rates_by_yearly_steps(self, years: Floats, accrued: float = 0.0) -> FairRates:
        """The paper's method: Euler steps of a year on central death rates. It understates."""
        edges = np.append(np.arange(years[0], years[-1]), years[-1])
        slope, _ = self._slope(edges, edges + 0.5)
        path = [accrued]
        for step, width in enumerate(np.diff(edges).tolist()):
            path.append(path[-1] + slope(step, path[-1]) * width)
        return self._rates(years, np.interp(years, edges, path), years + 0.5)

    def _rates(self, years: Floats, accruals: Floats, deaths_at: Floats) -> FairRates:
        slope, values = self._slope(years, deaths_at)
        rates = [slope(step, accrual) for step, accrual in enumerate(accruals.tolist())]
        return FairRates(np.array(rates), accruals, values)

    def _slope(self, years: Floats, deaths_at: Floats) -> tuple[_Slope, Floats]:
        """dB/dx as a function of a position in `years` and of B; and M at `years`."""
        force, lives = self.net_discount_rate, Lives(self.person, self.partner)
        own = annuities_at(years, self.person.survival, self.person.knots, force)
        partners = annuities_at(years, self.partner.survival, self.partner.knots, force)
        joint = annuities_at(years, lives.both_alive, lives.knots, force)
        values = own + self.survivor_share * (partners - joint)
        own_deaths, partner_deaths = (
            self.lump_sum * life.death_density(deaths_at) / life.survival(deaths_at)
            for life in (self.person, self.partner)
        )
        lump_sums = years * exprel(force * years)
        terms = np.column_stack(
            [values, lump_sums, self.survivor_share * own_deaths, partners, partner_deaths, own]
        ).tolist()

        def slope(step: int, accrual: float) -> float:
            value, lump_sum, person_dies, to_partner, partner_dies, to_person = terms[step]
            option = person_dies * max(lump_sum - accrual * to_partner, 0.0)
            option += partner_dies * max(lump_sum - accrual * to_person, 0.0)
            return float((1 + accrual - option) / value)

        return slope, values
