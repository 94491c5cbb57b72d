import math

import numpy as np
import pytest

from actuarial import lee_carter
from actuarial.lee_carter import AveragedTrend, ExponentialTrend, LeeCarter, LogarithmicTrend
from actuarial.lee_carter_fit import fit_lee_carter, fit_trend

YEARS = np.array([year for year in range(1970, 2016) if year != 1995])
ELAPSED = YEARS - 1970.0


def gompertz():
    """ln m = −10 + 0.09 age − 0.01 × (the mean of 2 exp(−t/20) and ln(t + 5)), ages 60 to 80."""
    trend = AveragedTrend(2000, ExponentialTrend(0, 2, 20), LogarithmicTrend(0, 1, 5))
    return LeeCarter(60, -10 + 0.09 * np.arange(60, 81), np.full(21, -0.01), trend)


def gompertz_rate(age, year):
    index = (2 * math.exp(-(year - 2000) / 20) + math.log(year - 2000 + 5)) / 2
    return math.exp(-10 + 0.09 * age - 0.01 * index)


def test_a_cohort_ages_with_the_calendar_and_past_the_last_fitted_age():
    hazard = sum(gompertz_rate(65 + step, 2010 + step) for step in range(30))
    assert gompertz().cohort_survival(65, 2010, 30)[-1] == pytest.approx(math.exp(-hazard))


def test_a_fractional_age_spends_part_of_the_year_at_each_whole_age():
    hazard = 0.75 * gompertz_rate(65, 2010) + 0.25 * gompertz_rate(66, 2010)
    assert gompertz().cohort_survival(65.25, 2010, 1) == pytest.approx([1, math.exp(-hazard)])


def test_an_age_below_the_model_is_refused():
    with pytest.raises(ValueError, match="starts at age 60"):
        gompertz().cohort_survival(59, 2010, 5)


def test_the_fit_recovers_the_parameters_that_made_the_rates():
    average, sensitivities = np.linspace(-7, -1, 30), np.linspace(2, 1, 30) / 45
    index = 90 * np.exp(-ELAPSED / 30)
    index -= index.mean()
    fit = fit_lee_carter(np.exp(average[:, None] + np.outer(sensitivities, index)), 50, YEARS)
    assert fit.explained_variance == pytest.approx(1)
    assert fit.model.average_log_rates == pytest.approx(average)
    assert fit.model.sensitivities == pytest.approx(sensitivities)
    assert fit.model.trend.exponential.time_scale == pytest.approx(30, rel=1e-5)
    assert fit.model.trend.exponential.amplitude == pytest.approx(90, rel=1e-5)


def test_the_logarithmic_curve_is_recovered():
    curve = fit_trend(YEARS, 300 - 80 * np.log(ELAPSED + 12)).logarithmic
    assert (curve.level, curve.slope, curve.shift) == pytest.approx((300, -80, 12), rel=1e-5)


def test_rates_that_never_change_are_refused():
    with pytest.raises(ValueError, match="no trend"):
        fit_lee_carter(np.full((5, len(YEARS)), 0.01), 0, YEARS)


@pytest.mark.parametrize(("sex", "expected"), [("male", 20.2), ("female", 25.3)])
def test_japans_cohort_life_expectancy_matches_an_independent_fit(sex, expected):
    survival = lee_carter.japan()[sex].cohort_survival(65, 2015, 35)
    assert 0.5 + survival[1:].sum() == pytest.approx(expected, abs=0.05)
