"""The rows of Blake's Tables 1 and 2 as requests, built on the two UK examples."""

import json
from typing import Any

from benchmarks.published import BLAKE_EARNINGS
from service.examples import find_example
from service.operations.table import find_operation

Body = dict[str, Any]

CONVENTIONS: dict[str, Body] = {
    "printed": {"joint_survival": "chained", "alive_until_age": 68, "last_age": 108},
    # A fit: the timing that comes closest to the paper, though it lets people die before 68.
    "closest": {
        "joint_survival": "chained",
        "alive_until_age": "pension_age",
        "last_age": 108,
        "contribution_timing": "middle",
        "revalued_to": "last_working_year",
    },
    "correct": {},
}
SINGLE_WOMAN: Body = {"life_table": 521, "partner": None}


def answer(operation: str, body: Body) -> Any:
    return find_operation(operation).run(json.dumps(body).encode()).model_dump()


def history(name: str, convention: str) -> Body:
    body: Body = json.loads(find_example(name).text())
    if convention == "correct":
        body |= {"age_rating": 0, "partner": {"life_table": 521}}
    return body | {"conventions": CONVENTIONS[convention], "earnings": BLAKE_EARNINGS}


def with_reforms(body: Body, scheme: Body, *changes: Body) -> Body:
    reforms = [{"name": "Reform", "kind": "political", "changes": item} for item in changes]
    return body | {"scheme": body["scheme"] | scheme, "reforms": reforms}


def returns(body: Body) -> list[list[float]]:
    """In per cent, by step and then by earnings."""
    steps = answer("returns/political-risk", body)["steps"]
    return [
        [100 * row["rate"] for row in steps if row["step"] == step]
        for step in range(len(body["reforms"]) + 1)
    ]


def table_1(convention: str) -> dict[int, list[float]]:
    basic, second = (
        history("uk-basic-pension", convention),
        history("uk-second-pension", convention),
    )
    prices, at_68, earnings, thirty_years = (reform["changes"] for reform in basic["reforms"])
    her_basic = with_reforms(
        basic | SINGLE_WOMAN,
        {"pension_age": 60, "flat_pension": 3926, "qualifying_years": 39},
        prices,
        {"pension_age": 65, "qualifying_years": 44},
        at_68 | earnings,
        thirty_years,
    )
    revised = {"pension_age": 65}
    for reform in second["reforms"][:3]:
        revised |= reform["changes"]
    her_second = with_reforms(second | SINGLE_WOMAN, {"pension_age": 60}, revised)
    his_basic = returns(basic)
    del his_basic[2]  # The paper raises the age and restores the link in one row.
    rows = [*range(1, 15), *range(16, 23)]
    figures = his_basic + returns(second) + returns(her_basic) + returns(her_second)
    return dict(zip(rows, figures, strict=True))


def table_2(convention: str) -> dict[int, list[float]]:
    """The dividend yield of 4% is our guess; the paper gives none."""
    second = history("uk-second-pension", convention)
    rebates = second["reforms"][4]["changes"]
    original = second | {"scheme": {"type": "personal", "pension_age": 65} | rebates}
    lost_credit = {"drag": 0.2 * 0.3 * 0.7653 * 0.04}
    accounts = {
        "drag": 0,
        "subsidy": 1,
        "contributions": [{"bands": [{"rate": 0.04, "above": 3900}]}],
    }
    figures = [
        rates
        for who in ({}, SINGLE_WOMAN)
        for rates in returns(with_reforms(original | who, {}, lost_credit, accounts))
    ]
    return dict(enumerate(figures, start=1))
