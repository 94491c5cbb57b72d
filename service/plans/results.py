"""What the plan operations answer. Money is in the scenario's unit, and is money of the day."""

from typing import Literal

from service.core.models import Output
from service.core.notices import Warned
from service.core.phrases import Phrase
from service.plans.outcomes import (
    AgainstBaseline,
    Estimate,
    SpendingCuts,
    SpendingRuleOutput,
    StressOutput,
    YearsStatement,
)
from service.plans.requests import Value
from service.scenario.markets import AssetMix
from service.scenario.model import Scenario
from solver.sign_loop import Status


class IterationOutput(Output):
    """One LP of the wealth-sign loop."""

    purchases: dict[str, float]
    """Units of each product at this LP's optimum."""
    objective: float
    """The true LPM(1) of those purchases, in money."""
    changed_signs: int
    """The number of path-years whose wealth has another sign than this LP assumed. Under
    importance sampling each counts by its path's weight, and the sum is rounded."""


class Purchase(Output):
    """One product on sale, and what the plan buys of it."""

    name: str
    """The product's name."""
    person: int
    """Whose life it depends on: 0 is the first of `people`, 1 the second."""
    units: float
    """The number of units bought."""
    premium: float
    """Money paid today."""
    annual_premium: float
    """Money paid again at the start of each later year of the term, while that person lives."""
    benefit: float
    """Money that those units pay: in an annuity's first year of payment, or once for insurance."""
    term_years: float | None
    """Years for which it runs; null if for life."""
    deferral_years: int = 0
    """Years before an annuity's payments begin."""
    source: Literal["savings", "pension_pot"] = "savings"
    """What pays for it."""


class SafeSaving(Output):
    """A ladder of deposits or government bonds that the plan holds. It pays whoever lives, and
    heirs get what is left."""

    name: str
    """What `purchases` calls it. Its units there are its `payment`."""
    amount: float
    """Money put in today."""
    payment: float
    """Money that matures at the end of the first year of payment."""
    term_years: float
    """Years from today to the last payment."""
    deferral_years: int
    """Years before payments begin."""
    escalation: float
    """By how much each payment is above the one before, as a decimal."""
    source: Literal["savings", "pension_pot"] = "savings"
    """Where it is held. What one in a pot pays out is taxed as a pension."""


class Percentiles(Output):
    """Points of a distribution of wealth."""

    p5: float
    """One path in twenty has less, in money."""
    p25: float
    """One path in four has less, in money."""
    p50: float
    """The median, in money."""
    p75: float
    """One path in four has more, in money."""
    p95: float
    """One path in twenty has more, in money."""


class Year(Output):
    """One year on the fresh paths. Income, spending and wealth are given that someone is alive."""

    year: int
    """Years from today to this year's end."""
    ages: list[float]
    """Each person's age in years at this year's end."""
    survival_probability: float
    """The chance that anyone is alive at this year's end, as a decimal."""
    shortfall: float
    """LPM(1): the mean gap below target, in money, neither weighted nor discounted. A path with
    nobody alive counts as zero."""
    shortfall_probability: float
    """The chance that someone is alive and wealth is below target, as a decimal."""
    expected_pension: float
    """Public pensions and benefits, less all tax and social insurance, in money."""
    expected_income: float
    """That, with other income and what products pay, in money. It leaves out investment returns."""
    expected_spending: float
    """Living, medical and care costs, other spending and insurance premiums, less any cuts, in
    money."""
    expected_balance: float
    """Income less spending, in money."""
    expected_wealth: float
    """Mean wealth at this year's end, in money."""
    wealth_percentiles: Percentiles
    """The spread of that wealth."""
    safe_savings: float = 0.0
    """What the ladders still hold, in money. It is not part of that wealth, as it is spoken for."""
    statement: YearsStatement | None = None
    """Under today's rules, the year's tax and what each account gave."""


class Histogram(Output):
    """Wealth in bins, leaving out the lowest and the highest 0.5%."""

    edges: list[float]
    """In money; one more than there are bins."""
    shares: list[float]
    """The share of paths in each bin, as decimals."""


class WealthStatistics(Output):
    """A distribution of wealth over the fresh paths that follow the true law."""

    mean: float
    """The mean, in money."""
    median: float
    """The median, in money."""
    standard_deviation: float
    """The standard deviation, in money."""
    skewness: float
    """The third standardised moment, a pure number."""
    minimum: float
    """The least on any path, in money."""
    maximum: float
    """The most on any path, in money."""
    percentiles: Percentiles
    """The spread."""
    histogram: Histogram | None = None
    """Its shape."""


class TerminalWealth(Output):
    """What is left."""

    at_horizon: WealthStatistics
    """At the end of the plan, an estate staying invested until then (the paper's Table 10)."""
    at_last_death: WealthStatistics
    """At the end of the year in which the last person dies, or of the plan if that is sooner."""


class PlanSummary(Warned):
    """A plan, and how it fares."""

    claim_ages: list[float]
    """The age in years at which each person claims."""
    employee_claim_ages: list[float] | None = None
    """When each employee pension starts, if any starts apart from the basic one; else null."""
    survivor_claim_age: float | None = None
    """When someone who is already widowed claims as a survivor, if that is yet to come; else
    null. With no record of their own it is their only claim, and so is in `claim_ages`."""
    asset_mix: AssetMix | None = None
    """The mix to hold; null for the scenario's own."""
    purchases: dict[str, float]
    """Units bought of each product that is on sale at these claim ages, and of any ladder that is
    held."""
    products: list[Purchase]
    """The annuities and insurance among them, in money."""
    total_premium: float
    """Money paid today for all of those."""
    safe_savings: list[SafeSaving] = []
    """The ladders among them, which are savings and not premiums."""
    paid_from: dict[str, float] = {}
    """With `accounts`, the money that all purchases take out of each today. It is negative for the
    one that receives a pot's tax-free cash."""
    objective: float
    """LPM(1) in money on the paths optimised. Purchases fit those paths, so trust `shortfall`."""
    shortfall: Estimate
    """LPM(1) in money on fresh paths: the mean over paths of the weighted, discounted gaps below
    target in the years when someone is alive."""
    shortfall_probability: Estimate
    """The chance of ever being below target while someone is alive, as a decimal."""
    short_paths: int
    """The number of fresh paths on which that happens. Importance sampling draws many such."""
    expected_bequest: Estimate | None = None
    """Mean wealth at the last death, or at the end of the plan, in today's money. Debt counts as
    nothing."""
    first_short_ages: list[float] | None = None
    """If it falls short: each person's age in years at the end of the year by which half of those
    futures first have. Null if none did."""
    spending_cuts: SpendingCuts = SpendingCuts()
    """What the spending rule takes away. All zero without `flexible_share`."""

    def set_aside(self) -> float:
        """The money put in ladders today."""
        return sum(ladder.amount for ladder in self.safe_savings)


class ScoredPlan(PlanSummary):
    by_year: list[Year]
    """Each year at whose end someone is alive on any path."""
    terminal_wealth: TerminalWealth
    """Wealth at the end of the plan, and at the last death."""


class PlanOption(ScoredPlan):
    """The best purchases for one choice of claim ages."""

    tied_with_best: bool
    """Whether the fresh paths fail to show this plan worse than the recommended one, at 95%."""
    safe: bool = False
    """Whether its chance of falling short is within the scenario's `safe_probability`."""
    rank: int = 1
    """Its place among the options: any safe ones by `second_aim`, then the rest by `excess_cost`,
    or without a price of risk by shortfall. The baseline's is the place that it would take."""
    excess_shortfall: Estimate
    """Its shortfall less the recommended option's, in money, paired path by path."""
    excess_cost: Estimate | None = None
    """How much worse it is than the recommended option, with shortfall, cuts and wealth weighed at
    the price of risk, in today's money of expected wealth. Null without a price of risk."""
    status: Status
    """How the wealth-sign loop ended."""
    iterations: list[IterationOutput]
    """The loop's LPs in order."""


class OptimalityGap(Output):
    """How far a plan's shortfall is above that of the best purchases for its ages and mix.

    What cuts and purchases cost is counted too, as the shortfall that it is worth.
    """

    estimate: float
    """In money. It is too high on average."""
    high: float
    """An upper bound at 95%, in money."""


Standing = Literal["safe", "worse", "risky", "tied"]


class ScreenedPair(Output):
    """Rough figures from a search's small sample, for a map of the claim ages."""

    claim_ages: list[float]
    """The age in years at which each person claims."""
    survivor_claim_age: float | None = None
    """As an option's."""
    shortfall: float
    """LPM(1) in money."""
    shortfall_probability: float
    """The chance of ever falling short, as a decimal."""
    excess_cost: float | None = None
    """As an option's, against the best of these pairs."""
    behind_by: float | None = None
    """How far it trails the recommended option on the same sample, in money: as an option's
    `excess_cost`, or without a price of risk as its `excess_shortfall`."""
    standing: Standing | None = None
    """`safe` if safety decides and it is safe too. Otherwise `worse` if the sample shows that at
    95%; `risky` if it does not, but a limit on risk or a rule against gambles sets the pair aside;
    or `tied`."""


class Explained(Warned):
    summary: str = ""
    """The answer in a few sentences."""
    claiming_rule: str | None = None
    """When to claim, as the `summary` says it."""
    claiming_phrases: list[Phrase] = []
    """The same as codes and values, for saying it in another language."""
    claim_months: list[str | None] | None = None
    """Under `us-2026`, the first month of each person's benefit, as year-month. It is null for one
    who has no `birth_date` or no claim to make."""
    survivor_claim_month: str | None = None
    """The same for a claim as a survivor."""
    savings_today: float | None = None
    """All that can be drawn on today, before any purchase or tax, in money."""
    drawing_rule: str | None = None
    """How to draw on the accounts, and any benefit to claim, as the `summary` says it."""
    drawing_phrases: list[Phrase] = []
    """The same as codes and values, one for each sentence."""
    spending_rule: SpendingRuleOutput | None = None
    """When to spend less, under `flexible_share`."""
    stresses: list[StressOutput] = []
    """The plan in worse worlds than the one assumed."""


class Advice(Explained):
    recommended: PlanOption
    """The best option on fresh paths, at the scenario's price of risk. Without one, that with the
    least shortfall; and of safe ones, the best by `second_aim`, then the cheapest, then the one
    with the highest 5th percentile of wealth at the horizon."""
    baseline: PlanOption | None = None
    """Claiming at the standard ages, buying nothing and keeping the scenario's own mix."""
    against_baseline: AgainstBaseline | None = None
    """What the recommended option gains and costs against that."""
    affordable_living_cost: float | None = None
    """Where the recommended option's chance of falling short is over 5%: about the living cost, in
    today's money a year, at which the best plan's is not. Otherwise null, as it is if none is."""
    affordable_claim_ages: list[float] | None = None
    """When to claim at that living cost, in years."""
    affordable_survivor_claim_age: float | None = None
    """The same for a claim as a survivor."""
    options: list[PlanOption]
    """Every distinct option, in the order asked for. After a search: the standard ages, if they
    were among those searched, and then the finalists."""
    standard_claim_ages: list[float] = []
    """When each person would claim with no deferral and no reduction, in years."""
    flat: bool = False
    """Whether several options are safe, so that `second_aim` decided."""
    optimality_gap: OptimalityGap | None = None
    """The recommended option's. Null if too few paths fell short to bound it."""
    screened: list[ScreenedPair] = []
    """After a search, every pair of whole claim ages, all with one asset mix."""


class Provenance(Output):
    version: str
    """The version of Outlast that answered."""
    seed: int
    """The seed of the paths."""
    assumptions: Scenario
    """The scenario with its defaults. Sending it again repeats the figures."""


class OptimizeResponse(Provenance, Advice):
    """When to claim and what to buy."""


class EvaluateResponse(Provenance, ScoredPlan, Explained):
    """One option, with the purchases as given."""

    tied_with_best: None = None
    """Always null, as nothing was compared."""
    death_ages: list[float | None] | None
    """The ages in years at death that were assumed, if any."""


class SensitivityPoint(Advice):
    """The answer for one value of the input."""

    value: Value
    """The value, in the input's own unit."""
    assumptions: Scenario
    """The scenario with this value and its defaults written out."""


class SensitivityResponse(Provenance):
    """One answer for each value, in the order asked for."""

    field: str
    """The path of the input that was varied."""
    points: list[SensitivityPoint]
    """The answers."""
