"""A plan's first year is what `income/net` gives, for households drawn at random."""

import numpy as np
import pytest

from tests.households import NO_SLIDE, evaluate
from tests.requests import run

RULES = {
    "japan-2026": {"slide": NO_SLIDE, "supplements": False},
    "uk-2026": {"triple_lock": False},
}
# The most of a basic pension, of other incomes and of savings. Japan's pay stays under the
# earnings test, which `income/net` takes as already applied.
MOST = {"japan-2026": (850_000, 2_500_000, 30_000_000), "uk-2026": (12_500, 30_000, 200_000)}
INTEREST = 0.04


def check_household(rules, rng):
    is_uk, (basic, other, savings) = rules == "uk-2026", MOST[rules]
    means, count = rng.choice([0.05, 0.3, 1]), int(rng.integers(1, 3))
    savings *= means * rng.uniform(0.2, 1)
    people, flows, earners = [], [], []
    for number in range(count):
        age, sex = int(rng.choice([58, 67, 69, 71, 77, 84])), str(rng.choice(["male", "female"]))
        pension = basic * rng.uniform(0.4, 1)
        private, pay = (other * means * rng.uniform(0.1, 1, 2) * (rng.random(2) < 0.5)).tolist()
        pension_age = 66 if age < 72 else {"male": 65, "female": 60}[sex]
        person = {"age": age, "sex": sex, "basic_pension": pension}
        person |= {"birth_date": f"{2026 - age}-05-01"} if is_uk else {}
        people.append(person | ({"claimed_at": pension_age if is_uk else 65} if age > 60 else {}))
        flows += [
            {"name": f"{kind}_{number}", "kind": kind, "amount": amount, "person": number}
            | {"taxable": True}
            for kind, amount in (("income", private), ("pay", pay))
            if amount
        ]
        earners.append(
            {"age": age, "sex": sex, "pension": pension * (age > 60), "private_pension": private}
            | {"pay": pay, "interest": INTEREST * savings / count}
        )
    region = {"scotland": bool(rng.random() < 0.3)} if is_uk else {}
    answer = evaluate(
        people,
        [person.get("claimed_at", 67) for person in people],
        years=2,
        public_pension={"rules": rules} | RULES[rules] | region,
        initial_wealth=0,
        accounts=[{"kind": "cash", "balance": savings}],
        cash_interest_rate=INTEREST,
        living_cost=basic,
        cash_flows=flows,
    )
    year = run("income/net", {"rules": rules, "people": earners, "savings": savings} | region)
    statement = answer["by_year"][0]["statement"]
    assert [statement[name] for name in ("tax", "social_insurance", "benefits")] == pytest.approx(
        [
            year["income_tax"] + year["local_tax"],
            year["health_premium"] + year["care_premium"] + year["contributions"],
            year["means_tested_benefits"],
        ],
        abs=0.01,
    ), earners
    return statement


@pytest.mark.parametrize("rules", RULES)
def test_a_plans_first_year_is_what_income_net_gives(rules):
    rng = np.random.default_rng(16)
    statements = [check_household(rules, rng) for _ in range(40)]
    for name in ("tax", "social_insurance", "benefits"):
        assert any(statement[name] for statement in statements)
