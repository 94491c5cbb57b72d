"""A state or personal pension scheme, described as data."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from actuarial.returns.investment import Market
from actuarial.returns.schemes import Band, Formula, MeansTest, PersonalScheme, StateScheme
from service.core.models import (
    RATE,
    WHOLE,
    Input,
    InterestRate,
    Money,
    Share,
    refuse,
    require_rising,
)

WholeAge = Annotated[int, Field(ge=0, le=130), WHOLE]
Uprating = Annotated[
    Annotated[Literal["earnings", "prices"], Tag("name")] | Annotated[InterestRate, Tag("rate")],
    Discriminator(lambda value: "name" if isinstance(value, str) else "rate"),
]


class BandInput(Input):
    """A rate on the earnings between two limits."""

    rate: Share
    """As a decimal."""
    above: Money = 0.0
    """The lower limit, in money a year at entry."""
    up_to: Money | None = None
    """The upper limit. Default: none."""

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.up_to is not None and self.up_to <= self.above:
            refuse("up_to", f"must be over the lower limit, {self.above:g}")
        return self


_Bands = Annotated[list[BandInput], Field(max_length=10)]


def _formula(flat: float, bands: list[BandInput]) -> Formula:
    return Formula(flat, tuple(Band(b.rate, b.above, b.up_to or math.inf) for b in bands))


class ContributionInput(Input):
    """What is paid in each year from one age. Amounts and limits grow with earnings."""

    from_age: WholeAge = 0
    """In years. It holds until the next item's age, or pension age. Default: from entry."""
    flat: Money = 0.0
    """In money a year at entry."""
    bands: _Bands = []
    """Rates on earnings, which are added up."""


class MeansTestInput(Input):
    """A top-up like the UK's Pension Credit. Amounts are money a year at entry."""

    guarantee: Money
    """Income is made up to this, which grows with earnings for life."""
    other_pension: Money = 0.0
    """Other income that counts, which keeps pace with prices. It is not part of the return."""
    savings_credit_rate: Share = 0.0
    """The reward for each 1 of this scheme's pension that lies below the guarantee."""
    taper: Share = 0.0
    """How much of that reward goes for each 1 of income above the guarantee."""


class _SchemeInput(Input):
    pension_age: WholeAge
    """The age in years of the first yearly payment."""
    contributions: Annotated[list[ContributionInput], Field(min_length=1, max_length=80)]
    """What the member is counted as paying, by rising age. An item with no amounts stops them."""
    survivor_share: Share = 0.5
    """The share of the pension that a surviving partner keeps."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        require_rising("contributions", "from_age", [item.from_age for item in self.contributions])
        return self

    def _terms(self, contribution_delay: float) -> dict[str, Any]:
        return {
            "pension_age": self.pension_age,
            "contributions": tuple(
                (item.from_age, _formula(item.flat, item.bands)) for item in self.contributions
            ),
            "contribution_delay": contribution_delay,
            "survivor_share": self.survivor_share,
        }


class StateSchemeInput(_SchemeInput):
    """A pension set by formula. Upratings are `earnings`, `prices` or a real rate a year."""

    type: Literal["state"]
    """The kind of scheme."""
    flat_pension: Money = 0.0
    """In money a year at entry."""
    pension_bands: _Bands = []
    """The pension for a whole career, as rates on earnings."""
    qualifying_years: Annotated[int, Field(ge=1, le=80), WHOLE] | None = None
    """Fewer years of contributions cut the pension in proportion. Default: it is paid in full."""
    revaluation: Uprating = "earnings"
    """How the pension grows from entry to pension age."""
    floor_revaluation: Uprating | None = None
    """How the lowest limit of `pension_bands` grows. Default: as `revaluation`."""
    indexation: Uprating = "prices"
    """How the pension grows in payment."""
    means_test: MeansTestInput | None = None
    """A top-up, counted as part of the pension."""

    def build(self, earnings_growth: float, delay: float, revaluation_lag: int) -> StateScheme:
        def real_rate(uprating: str | float) -> float:
            if isinstance(uprating, str):
                return earnings_growth if uprating == "earnings" else 0.0
            return uprating

        floor = self.revaluation if self.floor_revaluation is None else self.floor_revaluation
        return StateScheme(
            **self._terms(delay),
            pension=_formula(self.flat_pension, self.pension_bands),
            qualifying_years=self.qualifying_years,
            revaluation=real_rate(self.revaluation),
            floor_revaluation=real_rate(floor),
            revaluation_lag=revaluation_lag,
            indexation=real_rate(self.indexation),
            means_test=MeansTest(**self.means_test.model_dump()) if self.means_test else None,
        )


class PersonalSchemeInput(_SchemeInput):
    """A fund that buys an annuity, level in real terms and priced at the market's `bond_rate`."""

    type: Literal["personal"]
    """The kind of scheme."""
    subsidy: Annotated[float, Field(ge=0, le=10)] = 0.0
    """What an employer and tax relief add to each 1 of `contributions`."""
    risky_share: Share | None = None
    """The fund's share in the risky asset. Default: Merton's, for the member's risk aversion."""
    drag: Annotated[float, Field(ge=0, le=0.1), RATE] = 0.0
    """Charges and tax, taken off each year's return, as a decimal."""
    annuity_loading: Share = 0.0
    """What the annuity costs above its fair price, as a decimal."""

    def build(self, market: Market, risk_aversion: float, delay: float) -> PersonalScheme:
        share = market.merton_share(risk_aversion) if self.risky_share is None else self.risky_share
        return PersonalScheme(
            **self._terms(delay),
            portfolio=market.portfolio(share),
            subsidy=self.subsidy,
            drag=self.drag,
            annuity_rate=market.bond_rate,
            annuity_loading=self.annuity_loading,
        )


SchemeInput = Annotated[StateSchemeInput | PersonalSchemeInput, Field(discriminator="type")]
