"""The order in which a household draws on its accounts, in words."""

from collections.abc import Iterator, Mapping

from service.scenario.household import called
from service.scenario.model import Scenario
from service.scenario.savings import build_savings

_WORDS = {"cash": "cash", "taxable": "taxable investments", "tax_free": "tax-free savings"}


def drawing_in_words(scenario: Scenario, paid_from: Mapping[str, float]) -> Iterator[str]:
    """Of the accounts that still hold something once the purchases are `paid_from` them."""
    if not (savings := build_savings(scenario)):
        return
    words = {"pension_pot": "pension pots"} | _WORDS | dict(scenario.public_pension.account_words)
    pots = words["pension_pot"]
    held = [one for one in savings.accounts if paid_from.get(one.name, 0.0) < 0.999 * one.balance]
    for account in held:
        if account.lump_sum_share:
            part = "" if account.lump_sum_share == 1 else f"{account.lump_sum_share:.0%} of "
            person = scenario.people[account.owner]
            when = f"at {person.age + account.opens:.0f}" if account.opens else "now"
            whose = f" of {called(scenario.people, account.owner)}" * (len(scenario.people) == 2)
            yield f"Take {part}the {pots}{whose} as a lump sum {when}."
    kinds = {one.kind for one in held if one.lump_sum_share < 1}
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
