"""Estimated chances in words that never put two of them in the wrong order."""

from service.core.wording import chance_in_words
from service.plans.outcomes import Estimate

# A chance below this is given only by its upper end.
LEAST_CHANCE = 0.001


def chance_as_said(chance: Estimate) -> str:
    return chances_as_said(chance)[0]


def chances_as_said(*chances: Estimate) -> list[str]:
    """Those too small to measure share one round bound, so that they read alike."""
    measured = [one.estimate for one in chances if one.estimate >= LEAST_CHANCE]
    highest = max((one.high for one in chances if one.estimate < LEAST_CHANCE), default=0)
    bound = next((one for one in (LEAST_CHANCE, 0.01) if highest <= one), highest)
    # "Under 1%" would read as more than the 0.13% beside it.
    small = "near 0%" if bound > min(measured, default=1) else f"under {chance_in_words(bound)}"
    return [
        chance_in_words(one.estimate) if one.estimate >= LEAST_CHANCE else small for one in chances
    ]
