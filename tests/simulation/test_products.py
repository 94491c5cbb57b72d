import math

import numpy as np

from simulation.products import Annuity, TermLife

YEARS_LIVED = np.array([[5, 0], [5, 1], [5, 2], [5, 3], [0, 5]])


def test_a_life_annuity_pays_at_each_year_end_that_its_person_reaches():
    flows = Annuity("a", 1, 99, 10, math.inf).cash_flows(YEARS_LIVED, 5)
    assert flows.sum(axis=1).tolist() == [0, 10, 20, 30, 50]
    assert flows[2].tolist() == [10, 10, 0, 0, 0]


def test_a_term_annuity_stops_with_its_term():
    flows = Annuity("a", 0, 99, 10, 2.5).cash_flows(YEARS_LIVED, 5)
    assert flows[0].tolist() == [10, 10, 5, 0, 0]


def test_term_life_follows_eq_4_4_and_4_5():
    assert TermLife("l", 1, 1, 100, 3).cash_flows(YEARS_LIVED, 5).tolist() == [
        [100, 0, 0, 0, 0],
        [-1, 100, 0, 0, 0],
        [-1, -1, 100, 0, 0],
        [-1, -1, 0, 0, 0],
        [-1, -1, 0, 0, 0],
    ]
