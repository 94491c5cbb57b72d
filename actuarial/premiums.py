"""Net premiums from a survival curve, where `survival[t]` is the chance of living t more years."""

import numpy as np

from actuarial.arrays import Floats


def table_survival(death_probabilities: Floats, first_age: int, age: float, years: int) -> Floats:
    """Survival from `age` on a life table. Nobody outlives the table's last age.

    Deaths are spread evenly within each year of age.
    """
    living = np.concatenate([[1.0], np.cumprod(1 - death_probabilities[:-1]), [0.0]])
    table_ages = first_age + np.arange(len(living))
    curve = np.interp(age + np.arange(years + 1), table_ages, living)
    if age < first_age or curve[0] == 0:
        raise ValueError(f"the table has nobody alive at age {age:g}")
    return np.asarray(curve / curve[0])


def term_shares(term: float, years: int) -> Floats:
    """The share of each of the first `years` years that lies within `term` years."""
    return np.clip(term - np.arange(years), 0.0, 1.0)


def annuity_value(survival: Floats, interest_rate: float, term: float) -> float:
    """The value of 1 a year, paid at each year's end while alive, for at most `term` years."""
    years = len(survival) - 1
    discount = (1 + interest_rate) ** -np.arange(1.0, years + 1)
    return float(np.sum(term_shares(term, years) * survival[1:] * discount))


def level_insurance_premium(survival: Floats, interest_rate: float, term: int) -> float:
    """The yearly premium, paid in advance, for 1 at the end of the year of death within `term`."""
    discount = (1 + interest_rate) ** -np.arange(term + 1.0)
    deaths = survival[:term] - survival[1 : term + 1]
    return float(deaths @ discount[1:] / (survival[:term] @ discount[:-1]))
