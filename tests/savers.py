"""Couples with every kind of account, in a world with nothing left to chance."""

from tests.households import CERTAIN, NO_SLIDE, man, woman

RETURN, BOND_YIELD = 0.05, 0.03
SEXES, KINDS = (man, woman), ("cash", "taxable", "tax_free", "pension_pot")


def factor(level):
    return {"start": level, "intercept": level, "persistence": 0, "volatility": 0}


def markets(expected_return=RETURN, volatility=0):
    return {
        "domestic_stock": {"expected_return": expected_return, "volatility": volatility},
        "yield_curve": {
            "level": factor(BOND_YIELD),
            "slope": factor(0),
            "curvature": factor(0),
        },
    }


def account(kind, balance, person=None, **more):
    return (
        {"kind": kind, "balance": balance} | ({} if person is None else {"person": person}) | more
    )


def pot(balance, person=0, **more):
    return account("pension_pot", balance, person, **more)


def annuity(name, person, payment, price, **more):
    terms = {"name": name, "person": person, "payment": payment, "price": price}
    return {"type": "life_annuity"} | terms | more


def job(person, amount, to_age):
    return {"name": "job", "kind": "pay", "person": person, "amount": amount, "to_age": to_age}


def briton(sex, age, pension, **more):
    """Someone in the new scheme, who draws the pension if 66 or over."""
    born = {"birth_date": f"{2026 - age}-{'03' if age >= 66 else '09'}-01"}
    return sex(age, pension, **born, **({"claimed_at": 66} if age >= 66 else {}), **more)


def living(body, years_lived=None):
    """The scenario with life tables by which each person lives just so long, and those ages."""
    lived = years_lived or [body["years"]] * len(body["people"])
    ages = [one["age"] + years for one, years in zip(body["people"], lived, strict=True)]
    ends = {"male": 110, "female": 110}
    ends |= {one["sex"]: age for one, age in zip(body["people"], ages, strict=True)}
    tables = {
        sex: {"first_age": 40, "death_probabilities": [0] * (age - 40) + [1]}
        for sex, age in ends.items()
    }
    return {"scenario": body | {"mortality": {"life_tables": tables}}, "death_ages": ages}


def random_couple(rng, country):
    """Anything from poor to well off, with the years that each lives."""
    is_uk = country is UK
    scale = 1 if is_uk else 120

    def money(most):
        return round(float(most * scale * rng.random() ** 2), 2)

    if is_uk:
        people = [briton(sex, int(rng.integers(67, 73)), 3e3 + money(9e3)) for sex in SEXES]
    else:
        people = [
            sex(int(rng.integers(66, 80)), 3e5 + money(4e3), 1e4 + money(15e3), claimed_at=65)
            for sex in SEXES
        ]
    accounts = []
    for number in range(rng.integers(1, 7)):
        kind, owner = str(rng.choice([*KINDS, "pension_pot"])), int(rng.integers(2))
        one = account(kind, money(2e5), owner, name=f"account_{number}")
        one["survivor_share"] = float(rng.choice([1, 1, 0.5, 0]))
        if kind in ("cash", "taxable") and rng.random() < 0.3:
            del one["person"], one["survivor_share"]
        if kind == "taxable":
            one["gains"] = one["balance"] * rng.random()
        if kind == "pension_pot" and rng.random() < 0.3:
            one["access_age"] = people[owner]["age"] + int(rng.integers(1, 8))
        if kind == "pension_pot" and not is_uk and rng.random() < 0.4:
            one |= {"membership_years": int(rng.integers(1, 30)), "lump_sum_share": rng.random()}
        if not (kind == "tax_free" and any(each["kind"] == kind for each in accounts)):
            accounts.append(one)
    body = country | {"people": people, "accounts": accounts, "years": 15}
    if is_uk:
        body["public_pension"] = UK["public_pension"] | {"married": False}
    body["living_cost"] = 12_000 * scale + money(5e4)
    if rng.random() < 0.5:
        body["draw_order"] = rng.permutation([*KINDS, "basic_rate_pot", "allowances"])[:4].tolist()
    return body, rng.permutation([15, rng.integers(0, 16)]).tolist()


WORLD = {name: value for name, value in CERTAIN.items() if name != "initial_wealth"} | {
    "years": 30,
    "asset_mix": [{"age": 65, "domestic_stock": 1}],
    "markets": markets(),
    "cash_interest_rate": 0.02,
    "debt_interest_rate": 0.06,
    "survivor_cost_ratio": 0.75,
}
UK = WORLD | {
    "public_pension": {"rules": "uk-2026", "triple_lock": False, "real_earnings_growth": 0}
}
JAPAN = WORLD | {"public_pension": {"rules": "japan-2026", "slide": NO_SLIDE, "supplements": False}}

UK_COUPLE = UK | {
    "people": [briton(man, 68, 11_500), briton(woman, 63, 6_000)],
    "accounts": [
        account("cash", 70_000),
        account("taxable", 160_000, 0, gains=90_000),
        account("taxable", 40_000, gains=5_000),
        account("tax_free", 50_000, 0),
        account("tax_free", 30_000, 1),
        pot(260_000),
        pot(40_000, name="crystallised", tax_free_share=0),
        pot(90_000, 1, access_age=65),
    ],
    "cash_flows": [job(1, 24_000, 65)],
    "products": [
        annuity("hers", 1, 1_000, 11_000),
        annuity("from_his_pot", 0, 1_000, 14_000, source="pension_pot"),
    ],
    "ladders": True,
    "living_cost": 78_000,
}
UK_PLAN = {"claim_ages": [66, 67], "purchases": {"hers": 3, "from_his_pot": 4, "ladder_4y": 12_000}}

JAPAN_COUPLE = JAPAN | {
    "people": [
        man(70, 800_000, 1_500_000, claimed_at=65),
        woman(62, 700_000),
    ],
    "accounts": [
        account("cash", 5_000_000),
        account("taxable", 9_000_000, 0, gains=4_000_000),
        account("tax_free", 5_000_000, 0, gains=1_000_000),
        account("tax_free", 3_000_000, 1),
        pot(14_000_000, membership_years=10.2, lump_sum_share=0.6),
        pot(4_000_000, 1, name="company", access_age=64, membership_years=5),
        pot(6_000_000, 1),
    ],
    "cash_flows": [job(1, 1_500_000, 64)],
    "products": [
        annuity("his", 0, 100_000, 950_000),
        annuity("from_his_pot", 0, 100_000, 1_400_000, source="pension_pot"),
    ],
    "ladders": True,
    "living_cost": 7_000_000,
}
JAPAN_PLAN = {
    "claim_ages": [65, 65],
    "purchases": {"his": 3, "from_his_pot": 2, "ladder_3y": 600_000},
}
