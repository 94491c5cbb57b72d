"""Seeded programmes in the form of `/v1/lpm/solve`, and their LPM(1) worked out path by path."""

import numpy as np


def random_request(seed, paths=None):
    rng = np.random.default_rng(seed)
    paths, years = paths or int(rng.integers(5, 60)), int(rng.integers(2, 13))
    lived = rng.integers(1, years + 2, (paths, 1))
    year = np.arange(years)
    alive = year < lived
    annuity, insurance = 1.0 * alive, 5.0 * (year == lived) - 0.4 * alive
    swap = rng.normal(0.1, 0.5, (paths, years))
    flows = [annuity, alive * (year >= years // 2) * 1.0, insurance, swap]
    prices = [rng.uniform(0.7, 1.2) * part.sum(axis=1).mean() for part in flows[:2]]
    prices += [0.4, rng.uniform(0.0, 0.2) * years * rng.integers(0, 2)]
    money = 10.0 ** rng.integers(-3, 8)
    products = [
        {"name": f"p{number}", "price": money * price, "cash_flows": (money * part).tolist()}
        for number, (price, part) in enumerate(zip(prices, flows, strict=True))
    ]
    return {
        "initial_wealth": money * rng.uniform(0.1, 1.1) * years,
        "returns": rng.normal(0.03, 0.15, (paths, years)).clip(-0.9).tolist(),
        "cash_flows": (money * rng.normal(-1, 0.7, (paths, years)) * alive).tolist(),
        "alive": alive.tolist(),
        "products": products[: rng.integers(1, 5)],
        "discount_factors": (1.02 ** -(year + 1.0)).tolist(),
        "time_weights": rng.dirichlet(np.ones(years)).tolist(),
        "target_wealth": [0.0, money, (money * rng.normal(0, 1, years)).tolist()][seed % 3],
    }


def true_lpm(request, purchases):
    """Hibiki and Shibahara's eq. 4.10 to 4.14, one path and one year at a time."""
    paths, years = len(request["returns"]), len(request["returns"][0])
    target = np.broadcast_to(request.get("target_wealth", 0), years)
    weights = request.get("time_weights", [1 / years] * years)
    discount = request.get("discount_factors", [1] * years)
    bought = [(purchases[product["name"]], product) for product in request["products"]]
    total = 0.0
    for path in range(paths):
        wealth = request["initial_wealth"] - sum(units * item["price"] for units, item in bought)
        for year in range(years):
            if wealth > 0:
                wealth *= 1 + request["returns"][path][year]
            wealth += request["cash_flows"][path][year]
            wealth += sum(units * item["cash_flows"][path][year] for units, item in bought)
            if "alive" not in request or request["alive"][path][year]:
                total += weights[year] * discount[year] * max(target[year] - wealth, 0)
    return total / paths
