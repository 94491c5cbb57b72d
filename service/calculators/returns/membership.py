"""A member of a pension scheme, and the reforms that the scheme goes through."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from actuarial.returns.investment import Market
from service.calculators.returns.schemes import SchemeInput, WholeAge
from service.core.calculation import Figures, Percent
from service.core.limits import MAX_EARNINGS_LEVELS, MAX_REFORMS
from service.core.models import BY_SHAPE, RATE, Input, InterestRate, Name, PositiveMoney
from service.tables.life_table_fields import RequiredLife, SpouseInput

ReformKind = Literal["demographic", "economic", "political"]


class MarketInput(Input):
    """Real returns, as decimals a year. The defaults are Blake's post-war UK averages."""

    safe_rate: InterestRate = 0.01
    """On the safe short-term asset."""
    bond_rate: InterestRate = 0.02
    """On long bonds, which prices annuities."""
    risky_return: InterestRate = 0.04
    """The risky asset's mean log return."""
    risky_volatility: Annotated[float, Field(ge=0.01, le=0.5), RATE] = 0.14
    """Its standard deviation."""

    def build(self) -> Market:
        return Market(**self.model_dump())


class PortfolioUsed(Figures):
    """The mix of the safe and the risky asset."""

    risky_share: Percent
    """From 0 to 1."""
    mean: Percent
    """The mean log return, real, a year."""
    volatility: Percent
    """Its standard deviation."""


class ConventionsInput(Input):
    """How the cash flows are timed and weighted."""

    joint_survival: Literal["exact", "chained"] = "exact"
    """`chained` is Blake's formula for a couple, which overstates how long they draw a pension."""
    alive_until_age: (
        Annotated[
            Annotated[WholeAge, Tag("age")] | Annotated[Literal["pension_age"], Tag("name")],
            Discriminator(lambda value: "name" if isinstance(value, str) else "age"),
        ]
        | None
    ) = None
    """Nobody dies before this age. Default: the original scheme's pension age. With
    `pension_age` it moves with each reform, which hides the deaths that a later age adds."""
    last_age: WholeAge | None = None
    """The member's age at the last payment to anyone. Default: when nobody is left."""
    contribution_timing: Literal["start", "middle"] = "start"
    """When in each year contributions are paid."""
    revalued_to: Literal["pension_age", "last_working_year"] = "pension_age"
    """How far a state pension is revalued."""


class Membership(RequiredLife):
    entry_age: WholeAge
    """The age in years of the first contribution."""
    earnings_growth: InterestRate = 0.02
    """Real, as a decimal a year, for the member and the economy alike."""
    partner: SpouseInput | None = None
    """Keeps the scheme's `survivor_share` after the member's death."""
    scheme: SchemeInput
    """What is paid in, and what is paid out."""
    market: MarketInput = MarketInput()
    """For a personal pension, and for utility."""
    risk_aversion: Annotated[float, Field(ge=1.01, le=10)] = 2.0
    """The member's relative risk aversion, which sets Merton's share."""
    conventions: ConventionsInput = ConventionsInput()
    """Change these to repeat Blake's tables."""


class ReformInput(Input):
    """One change in the law. It applies to the whole career, on top of those before it."""

    name: Name
    """Repeated in the answer."""
    kind: ReformKind
    """Its main cause: an ageing population, the economy, or politics alone."""
    changes: Annotated[dict[str, Any], Field(min_length=1)]
    """Fields of `scheme`, with their new values. A list or an object is replaced whole."""


class ReformHistory(Membership):
    earnings: Annotated[
        Annotated[PositiveMoney, Tag("one")]
        | Annotated[
            list[PositiveMoney], Field(min_length=1, max_length=MAX_EARNINGS_LEVELS), Tag("many")
        ],
        BY_SHAPE,
    ]
    """In money a year at entry; or a list, to compare earners."""
    reforms: Annotated[list[ReformInput], Field(min_length=1, max_length=MAX_REFORMS)]
    """In order."""
