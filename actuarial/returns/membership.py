"""A working life in a pension scheme, and who is alive in each of its years (Blake, section I)."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from actuarial.life import Life, Lives


@dataclass(frozen=True)
class Member:
    """Years count from `entry_age`, and money is real.

    `person` and `partner` are as at `alive_until_age`, before which neither dies. With `chained`,
    a couple's weight is the paper's running product. That treats a widow as a couple again each
    year, so it overstates how long the pension is paid.
    """

    entry_age: int
    earnings: float
    earnings_growth: float
    person: Life
    partner: Life | None
    alive_until_age: int
    last_age: int
    chained: bool = False

    @property
    def years(self) -> Floats:
        return np.arange(self.last_age - self.entry_age + 1.0)

    @property
    def wage_index(self) -> Floats:
        return (1 + self.earnings_growth) ** self.years

    def alive(self) -> Floats:
        return self.person.survival(self._years_at_risk)

    def share_paid(self, survivor_share: float) -> Floats:
        """The expected share of the pension that is paid in each year."""
        if self.partner is None or not self.chained:
            return Lives(self.person, self.partner, survivor_share).share_paid(self._years_at_risk)
        own, partners = self._yearly_survival(self.person), self._yearly_survival(self.partner)
        return np.cumprod(own + survivor_share * (1 - own) * partners, dtype=np.float64)

    @property
    def _years_at_risk(self) -> Floats:
        return self.years + (self.entry_age - self.alive_until_age)

    def _yearly_survival(self, life: Life) -> Floats:
        before, after = life.survival(self._years_at_risk - 1), life.survival(self._years_at_risk)
        return np.asarray(np.divide(after, before, out=np.zeros_like(after), where=before > 0))
