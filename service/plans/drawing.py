"""The order in which a household draws on its accounts, in words."""

from collections.abc import Iterator

from service.scenario.model import Scenario
from service.scenario.savings import build_savings

_WORDS = {"cash": "cash", "taxable": "taxable investments", "tax_free": "tax-free savings"}


def drawing_in_words(scenario: Scenario) -> Iterator[str]:
    if not (savings := build_savings(scenario)):
        return
    words = {"pension_pot": "pension pots"} | _WORDS | dict(scenario.public_pension.account_words)
    pots = words["pension_pot"]
    if any(account.lump_sum_share and account.balance for account in savings.accounts):
        whole = all(
            one.lump_sum_share == 1 for one in savings.accounts if one.kind == "pension_pot"
        )
        yield f"Take {'' if whole else 'part of '}the {pots} as a lump sum as soon as you can."
    kinds = {one.kind for one in savings.accounts if one.balance and one.lump_sum_share < 1}
    if "pension_pot" in kinds and "allowances" in savings.order:
        yield f"Each year, draw from the {pots} whatever would bear no tax."
    steps = [
        step
        for step in savings.order
        if step in kinds or (step == "basic_rate_pot" and "pension_pot" in kinds)
    ]
    if "basic_rate_pot" in steps and steps[-1] != "basic_rate_pot":
        after = steps[steps.index("basic_rate_pot") + 1]
        if after == "pension_pot":
            steps.remove("basic_rate_pot")
        else:
            words |= {
                "basic_rate_pot": f"{pots} within the lowest tax rate",
                "pension_pot": f"the rest of the {pots}",
            }
    if len(named := [words[step] for step in steps if step in words]) > 1:
        yield f"Spend from {', then '.join(named)}."
