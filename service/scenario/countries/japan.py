"""Japan in a scenario, under the rules of 2018 or 2026. Figures are in the parameter files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field

from service.core.models import RATE, WHOLE, Input
from service.core.notices import Remark
from service.scenario.circumstances import CashFlowInput
from service.scenario.countries.country import CountryInput
from service.scenario.household import PersonInput, called
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.japan import DeathDuringDeferral, JapanRules, Taxation, minimum_living_cost
from simulation.pensions.parameter_files import load_parameters
from simulation.pensions.slide import Slide

JAPAN_2018 = load_parameters("japan-2018")
JAPAN_2026 = load_parameters("japan-2026")
_EARLIER = JAPAN_2026["earlier_cohorts"]
_CLAIMING = ClaimingRules(**JAPAN_2018["claiming"])
# A yearly rate below this was probably meant as a monthly one.
MONTHLY_LOOKING_RATE = 0.015
# The dependant's supplement is paid until the spouse is this old.
SUPPLEMENT_TO_AGE = 65
# Pay is given net, so this is below the earnings test's gross 7.8m yen.
EARNINGS_TESTED_YEN = 6_000_000


class TierSlideInput(Input):
    """How far, and for how long, one kind of pension falls behind prices."""

    rate: Annotated[float, Field(ge=0, le=0.05), RATE]
    """Taken off each year's indexation, as a decimal."""
    years: Annotated[int, Field(ge=0, le=200), WHOLE]
    """Years from today for which the slide applies. After that the pension follows prices."""


class SlideInput(Input):
    """The macroeconomic slide. Defaults follow case E of the 2014 valuation."""

    basic: TierSlideInput = TierSlideInput(**JAPAN_2018["slide"]["basic"])
    """The slide on the basic pension."""
    employee: TierSlideInput = TierSlideInput(**JAPAN_2018["slide"]["employee"])
    """The slide on the employee pension."""
    survivor: TierSlideInput | None = None
    """The slide on the survivor's pension. Default: that on the employee pension."""
    nominal_floor: bool = True
    """Whether the slide stops short of cutting a pension in yen, carrying the rest forward."""


class Slide2026Input(SlideInput):
    """The macroeconomic slide. Defaults follow the 2024 valuation's growth case."""

    basic: TierSlideInput = TierSlideInput(**JAPAN_2026["slide"]["basic"])
    """The slide on the basic pension."""
    employee: TierSlideInput = TierSlideInput(**JAPAN_2026["slide"]["employee"])
    """The slide on the employee pension."""


class PublicPensionInput(CountryInput):
    """Japan's pension, tax and social insurance rules in 2018."""

    parameters = JAPAN_2018
    currency, currency_symbol = "yen", "¥"
    pension_names = ("Basic pension", "Employee pension")
    default_warnings: ClassVar[Mapping[str, str]] = {
        "markets": Remark(
            "old_returns",
            "Returns are averages of 1993 to 2015, not forecasts.",
            "markets",
            "Give your own in markets.",
        )
    }
    needs_mortality = False

    rules: Literal["japan-2018"] = "japan-2018"
    """The country and year of the rules."""
    deferral_increment: Annotated[float, Field(ge=0, le=0.3), RATE] = _CLAIMING.deferral_increment
    """Added for each year of deferral, as a decimal: 0.7% a month is 0.084."""
    early_reduction: Annotated[float, Field(ge=0, le=0.2), RATE] = _CLAIMING.early_reduction
    """Taken off for each year claimed before 65, as a decimal: 0.5% a month is 0.06."""
    slide: SlideInput = SlideInput()
    """How pensions fall behind prices."""
    survivor_gets_increment: bool = False
    """Whether the survivor's pension includes the deceased's increment (the reform of 5.6)."""
    death_during_deferral: DeathDuringDeferral = "survivor_claims"
    """What a partner receives if widowed before claiming. `survivor_claims`, the law: the
    survivor's pension starts at once, and the survivor's own deferral ends.
    `survivor_keeps_deferring`: the survivor's pension alone starts. `nothing_paid`, the paper's
    eq. 2.1: both wait for the planned age."""
    taxation: Taxation = "increased_pension"
    """`increased_pension` charges tax and premiums on what is paid. `scaled_net_income`, the
    paper's eq. 2.1, scales the undeferred net income, which flatters deferral. `none` charges
    nothing."""
    thresholds_follow_prices: bool = True
    """Whether tax thresholds and flat premiums rise with inflation or stay fixed in yen."""

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """A released program's own parameter file lacks these tables, so it inherits them."""
        inherited = super(cls, cls).parameters
        cls.parameters = dict(cls.parameters) | {
            table: inherited.get(table, {}) | cls.parameters.get(table, {})
            for table in ("scenario_defaults", "living_cost", "plausible", "medical", "products")
        }
        super().__pydantic_init_subclass__(**options)

    @classmethod
    def usual_living_cost(cls, pensions: float) -> float:
        return minimum_living_cost(cls.parameters, pensions)

    def completed(self) -> Self:
        slide = self.slide.model_copy(update={"survivor": self._survivor_slide()})
        return self.model_copy(update={"slide": slide})

    def _survivor_slide(self) -> TierSlideInput:
        return self.slide.survivor or self.slide.employee

    def claiming(self) -> ClaimingRules:
        return replace(
            ClaimingRules(**self.parameters["claiming"]),
            deferral_increment=self.deferral_increment,
            early_reduction=self.early_reduction,
        )

    def claiming_for(self, person: PersonInput) -> ClaimingRules:
        return self.claiming()

    def build(self, money_unit: float, people: Sequence[PersonInput] = ()) -> JapanRules:
        def slide(tier: TierSlideInput) -> Slide:
            return Slide(tier.rate, tier.years, self.slide.nominal_floor)

        return JapanRules(
            parameters=self.parameters,
            yen_per_unit=money_unit,
            claiming=self.claiming(),
            basic_slide=slide(self.slide.basic),
            employee_slide=slide(self.slide.employee),
            survivor_slide=slide(self._survivor_slide()),
            survivor_gets_increment=self.survivor_gets_increment,
            death_during_deferral=self.death_during_deferral,
            taxation=self.taxation,
            thresholds_follow_prices=self.thresholds_follow_prices,
            own_claiming=tuple(map(self.claiming_for, people)),
        )

    def tax_refusal(self) -> str | None:
        is_scaled = self.taxation == "scaled_net_income"
        return "cannot be taxed by scaled_net_income" if is_scaled else None

    def doubtful_rates(self) -> Iterator[str]:
        for name in ("deferral_increment", "early_reduction"):
            if 0 < (rate := getattr(self, name)) < MONTHLY_LOOKING_RATE:
                yield Remark(
                    "rate_looks_monthly",
                    f"public_pension.{name} is read as {100 * rate:g}% a year. "
                    f"If that is a monthly rate, write {12 * rate:g}.",
                    f"public_pension.{name}",
                )

    def rules_left_out(
        self, people: Sequence[PersonInput], cash_flows: Sequence[CashFlowInput], money_unit: float
    ) -> Iterator[str]:
        for number, person in enumerate(people):
            if not person.employee_pension:
                continue
            partner = people[number - 1]  # Someone who lives alone is compared with themselves.
            if person.claimed_at is None and partner.age < min(person.age, SUPPLEMENT_TO_AGE):
                yield Remark(
                    "spouse_supplement_left_out",
                    "A supplement for a younger spouse is not modelled. If you qualify, it is lost "
                    "while the employee pension is deferred, so deferral looks better than it is.",
                    f"people[{number}].employee_pension",
                )
            income = (flow for flow in cash_flows if flow.kind == "income")
            earned = sum(flow.amount for flow in income if flow.person == number)
            if earned and (earned + person.employee_pension) * money_unit > EARNINGS_TESTED_YEN:
                yield Remark(
                    "earnings_test_left_out",
                    f"If the income of {called(people, number)} is pay, the earnings test may "
                    "withhold some pension, with no increment on it. That is not modelled.",
                    "cash_flows",
                )


class Japan2026PensionInput(PublicPensionInput):
    """Japan's rules in 2026: claims from 60 to 75, and each tier may be deferred by itself."""

    parameters = JAPAN_2026
    birth_date = "optional"
    tiers_apart_from = JAPAN_2026["claiming"]["standard_age"]

    rules: Literal["japan-2026"]  # type: ignore[assignment]
    """The country and year of the rules."""
    early_reduction: Annotated[float, Field(ge=0, le=0.2), RATE] = JAPAN_2026["claiming"][
        "early_reduction"
    ]
    """Taken off for each year claimed before 65, as a decimal."""
    earlier_cohorts_reduction: Annotated[float, Field(ge=0, le=0.2), RATE] = _EARLIER[
        "early_reduction"
    ]
    """The same for those born by 1 April 1962. Without a `birth_date`, that is anyone from 64.5."""
    slide: Slide2026Input = Slide2026Input()
    """How pensions fall behind prices."""

    def claiming_for(self, person: PersonInput) -> ClaimingRules:
        born, rules = person.birth_date, self.claiming()
        is_earlier = born <= _EARLIER["born_by"] if born else person.age >= _EARLIER["from_age"]
        return (
            replace(rules, early_reduction=self.earlier_cohorts_reduction) if is_earlier else rules
        )
