import math

import numpy as np
import pytest

from actuarial.premiums import annuity_value, level_insurance_premium, table_survival

CONSTANT_HAZARD = 0.9 ** np.arange(400)


def test_a_life_annuity_under_constant_mortality_is_a_geometric_series():
    assert annuity_value(CONSTANT_HAZARD, 0.05, math.inf) == pytest.approx(0.9 / (1.05 - 0.9))


def test_a_part_year_is_paid_pro_rata():
    expected = 0.9 / 1.05 + 0.5 * 0.81 / 1.05**2
    assert annuity_value(CONSTANT_HAZARD, 0.05, 1.5) == pytest.approx(expected)


def test_under_constant_mortality_the_level_premium_is_one_years_risk():
    assert level_insurance_premium(CONSTANT_HAZARD, 0.05, 15) == pytest.approx(0.1 / 1.05)


def test_a_level_premium_averages_rising_risk():
    premium = level_insurance_premium(np.array([1, 0.9, 0.6]), 0.25, 2)
    assert premium == pytest.approx((0.1 * 0.8 + 0.3 * 0.64) / (1 + 0.9 * 0.8))


def test_a_table_closes_at_its_last_age_and_spreads_deaths_evenly():
    deaths = np.array([0.1, 0.5, 0.3])
    assert table_survival(deaths, 60, 60, 4) == pytest.approx([1, 0.9, 0.45, 0, 0])
    assert table_survival(deaths, 60, 60.5, 1) == pytest.approx([1, 0.675 / 0.95])
    with pytest.raises(ValueError, match="nobody alive"):
        table_survival(deaths, 60, 59, 1)
