"""Glide paths as `weights[year, asset]`, with the assets in the order of `ASSETS`."""

import numpy as np

from actuarial.arrays import Floats

ASSETS = ("domestic_stock", "domestic_bond", "foreign_stock", "foreign_bond", "cash")

# Stocks are split 1:1 and bonds 7:3 between home and abroad (Hibiki and Shibahara, 5.1).
_STOCKS = np.array([0.5, 0.0, 0.5, 0.0, 0.0])
_BONDS = np.array([0.0, 0.7, 0.0, 0.3, 0.0])
_CASH = np.array([0.0, 0.0, 0.0, 0.0, 1.0])


def hundred_minus_age(ages: Floats) -> Floats:
    """Holds (100 − age)% in stocks and the rest in bonds."""
    stocks = np.clip(1 - ages / 100, 0.0, 1.0)
    return np.asarray(np.outer(stocks, _STOCKS) + np.outer(1 - stocks, _BONDS))


def stocks_and_bonds(stocks: float) -> Floats:
    """One year's weights, with this share in stocks and the rest in bonds."""
    return np.asarray(stocks * _STOCKS + (1 - stocks) * _BONDS)


def stock_shares(weights: Floats) -> Floats:
    return np.asarray(weights[:, _STOCKS > 0].sum(axis=1))


def cash_heavy(ages: Floats) -> Floats:
    """Holds 93% cash at every age, as Japan's elderly did in 2017 (the paper's section 5.4)."""
    return np.tile(0.0554 * _STOCKS + 0.0152 * _BONDS + 0.9294 * _CASH, (len(ages), 1))


def glide_path(ages: Floats, point_ages: Floats, point_weights: Floats) -> Floats:
    """Joins the mixes at `point_ages` by straight lines, and is flat beyond the first and last."""
    weights = np.column_stack([np.interp(ages, point_ages, asset) for asset in point_weights.T])
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
