"""The age groups of a table of counts."""

from itertools import pairwise

from service.core.errors import UnreadableError
from service.files.by_age.curves import Curve, in_year
from service.files.cells.labels import BIRTH, Age


def age_groups(curves: list[Curve], *, open_ended: bool) -> list[Age]:
    """The groups, which must follow on from each other and be the same for each sex and year."""
    first = max(curves, key=lambda curve: len(curve.ages))
    ages = list(first.ages)
    if ages[0] == BIRTH:
        raise UnreadableError(
            f"{first.place(0)}: a Birth row belongs to rates or yearly flows, not to people"
        )
    steps = [later.first - earlier.first for earlier, later in pairwise(ages)]
    # Five-year groups are often labelled by their first age alone: 0, 1, 5, 10.
    if all(age.width in (1, None) for age in ages) and len(steps) > 2 and set(steps[2:]) == {5}:
        widths = [*steps, 5]
        ages = [
            Age(age.first, age.width and width) for age, width in zip(ages, widths, strict=True)
        ]
    for index, (earlier, later) in enumerate(pairwise(ages), start=1):
        if earlier.width != later.first - earlier.first:
            raise UnreadableError(
                f"{first.place(index)}: age {later.first} does not follow on from the group that "
                f"starts at {earlier.first}; a row is missing, or the groups overlap"
            )
    for curve in curves:
        if curve.ages != first.ages:
            age = min(set(curve.ages) ^ set(first.ages), key=lambda age: age.first).first
            index = min(sum(other.first < age for other in curve.ages), len(curve.ages) - 1)
            raise UnreadableError(
                f"{curve.place(index)}: the {curve.sex} group at age {age} is missing or "
                f"differs{in_year(curve.year)}"
            )
    return [*ages[:-1], Age(ages[-1].first, None)] if open_ended else ages
