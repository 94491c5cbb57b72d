"""The calculators' rows in the table of operations. They load without the solver."""

from service.calculators.deferral.adjustments import adjustments
from service.calculators.deferral.break_even import break_even
from service.calculators.deferral.fair_rates import find_fair_rates
from service.calculators.deferral.pension_years import pension_years
from service.calculators.deferral.uk import uk_deferral
from service.calculators.early_retirement.contribution_rates import contribution_rates
from service.calculators.early_retirement.factors import retirement_factors
from service.calculators.early_retirement.options import retirement_options
from service.calculators.lives.annuity import value_annuity
from service.calculators.lives.survival import survival
from service.calculators.returns.deferral import deferral_return
from service.calculators.returns.irr import irr
from service.calculators.returns.pension import pension_return
from service.calculators.returns.political_risk import political_risk
from service.calculators.returns.utility import utility_return
from service.core.operation import calculation

CALCULATORS = (
    calculation("lives/survival", "Life expectancy and survival", survival),
    calculation("lives/annuity", "Value an annuity", value_annuity),
    calculation("deferral/fair-rates", "Fair accrual rates", find_fair_rates),
    calculation("deferral/pension-years", "The best deferral at a flat rate", pension_years),
    calculation("deferral/break-even", "Break-even survival", break_even),
    calculation("deferral/adjustments", "Early and late adjustments by country", adjustments),
    calculation("deferral/uk", "UK State Pension age and deferral", uk_deferral),
    calculation("early-retirement/factors", "Neutral factors by age", retirement_factors),
    calculation(
        "early-retirement/options", "A leaver's options and their cost", retirement_options
    ),
    calculation("funding/contribution-rates", "A scheme's contribution rates", contribution_rates),
    calculation("irr", "Internal rates of return", irr),
    calculation("returns/deferral", "The return on deferring", deferral_return),
    calculation("returns/pension", "The return on a pension", pension_return),
    calculation("returns/political-risk", "The return after each reform", political_risk),
    calculation("returns/utility-adjusted", "Reforms weighed by utility", utility_return),
)
