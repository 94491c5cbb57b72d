"""A year's tax parameters as one flat record, which is what a kernel can read.

Every year's record has the same fields and sizes, so that one compiled kernel serves them all.
"""

import math
from collections.abc import Sequence
from typing import Any

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, anywhere, maximum, where
from simulation.engine.records import filled_table, record_of
from simulation.pensions.parameter_files import Parameters

_MOST_ADDITIONS = 4
# A parameter file may lack these, and then has no such rule.
_LATER_RULES = (
    *("resident_exempt_addition", "health_second_pensioner_allowance", "health_care_part_from"),
    *("health_extra_relief", "health_extra_relief_years", "income_widow_deduction"),
    *("resident_widow_deduction", "resident_widow_gap", "income_widow_limit"),
    *("pay_minimum", "pay_later_minimum", "pay_later_from_year", "pay_with_pension"),
    *("pay_most_with_pension", "pay_most_from_year", "occasional_exempt"),
    *("investments_national_rate", "investments_local_rate", "support_limit", "support_taper"),
    *("medical_shares_from_age", "medical_high_share", "medical_high_taxable"),
    *("medical_high_receipts", "medical_high_receipts_for_two", "medical_middle_share"),
    *("medical_middle_taxable", "medical_middle_receipts", "medical_middle_receipts_for_two"),
    *("medical_exempt_cap", "medical_lowest_cap", "medical_low_cap", "medical_low_receipts"),
    *("pension_deduction_lowest_rate_to", "support_for_paid_months", "support_full_pension"),
    *("support_for_exempted_months", "support_older_from_age", "support_older_less"),
)


def tax_terms(rules: Parameters) -> Any:
    """Each plain number `section.name` of the parameter file becomes the field `section_name`."""
    national, local, spouse, care = (
        rules[name] for name in ("income", "resident", "spouse", "care")
    )
    fields: dict[str, Any] = {
        "resident_basic_gap": national["basic_deduction"] - local["basic_deduction"],
    } | dict.fromkeys(_LATER_RULES, 0)
    for section, values in rules.items():
        numbers = {name: one for name, one in values.items() if isinstance(one, int | float)}
        fields |= {f"{section}_{name}": number for name, number in numbers.items()}
    fields.setdefault("care_middle_pension", care["small_pension"])
    for household in ("exempt_household", "taxed_household"):
        limits = [care["small_pension"], fields["care_middle_pension"]]
        multiples = {"middle_pension": care[household]["otherwise"]} | care[household]
        names = ("small_pension", "middle_pension", "otherwise")
        fields[f"care_{household}"] = _steps(limits, [multiples[name] for name in names])
    # These steps begin at their limits, and the others just above theirs.
    limits = [math.nextafter(limit, 0) for limit in care["taxed_income_steps"]]
    fields["care_taxed"] = _steps(limits, care["taxed_multiples"])
    for section in ("pension_deduction", "income", "pay"):
        scale = rules.get(section, {"rates": [1.0], "allowances": [0.0]})
        lines = zip(scale["rates"], scale["allowances"], strict=True)
        fields[f"{section}_lines"] = filled_table(list(lines), 2)
    for scheme in ("national", "care_part", "latter_stage"):
        parts = [(one["flat"], one["rate"], one["cap"]) for one in rules["health"].get(scheme, ())]
        fields[f"health_{scheme}"] = filled_table(parts, 3)
    medical = rules.get("medical", {"taxable_steps": [], "caps": [0.0]})
    fields["medical_caps"] = _steps(medical["taxable_steps"], medical["caps"])
    fields["spouse_special"] = _steps(spouse["special_income_limits"], spouse["special_deductions"])
    fields["spouse_thirds"] = _steps(spouse["own_income_limits"], spouse["own_income_thirds"])

    additions: list[Any] = [{"from_year": 0, "income_limits": [], "amounts": [0]}]
    additions += national.get("additions", [])
    additions += additions[-1:] * (_MOST_ADDITIONS - len(additions))
    fields["income_additions_from"] = [addition["from_year"] for addition in additions]
    fields["income_additions"] = [_steps(one["income_limits"], one["amounts"]) for one in additions]

    return record_of(fields)


@inlined
def stepped(steps: Floats, amount: Lanes) -> Lanes:
    """The value of the last step whose limit is below `amount`."""
    value = where(amount > steps[1, 0], steps[1, 1], steps[0, 1])
    for step in range(2, len(steps)):
        is_above = amount > steps[step, 0]
        if not anywhere(is_above):
            break
        value = where(is_above, steps[step, 1], value)
    return value


@inlined
def banded(lines: Floats, amount: Lanes) -> Lanes:
    """A progressive scale, as the largest of rate × amount − allowance over its bands."""
    value = lines[0, 0] * amount - lines[0, 1]
    for band in range(1, len(lines)):
        # Bands rise, so an amount that does not reach one reaches no later one.
        rate, allowance = lines[band, 0], lines[band, 1]
        if rate == math.inf or not anywhere(rate * amount - allowance > value):
            break
        value = maximum(value, rate * amount - allowance)
    return value


def _steps(limits: Sequence[float], values: Sequence[float]) -> Floats:
    return filled_table(list(zip([-math.inf, *limits], values, strict=True)), 2)
