"""Blake (2008). docs/calculator-papers.md says which rows do not reproduce, and why."""

import pytest

from benchmarks.blake_rows import history, table_1, table_2, with_reforms
from benchmarks.published import BLAKE_TABLE_1
from tests.requests import run

TOLERANCES = {
    "printed": {
        0.1: [2, 3, 4, 5, 6, 7, 8, 19, 20],
        0.25: [1, 9, 16, 17, 18, 22],
        0.5: [10, 11, 12, 13, 21],
    },
    "closest": {0.1: [*range(3, 13), 17, 19, 20, 21, 22], 0.25: [1, 2, 16, 18], 0.5: [13]},
}
# The average earner's returns from a separate recomputation of the paper, by row.
RECOMPUTED = {
    "printed": [
        *(13.056, 10.278, 12.218, 12.334),
        *(5.128, 4.422, 3.763, 3.473, 2.307, 1.729, 1.729, 0.224, 4.250, 3.391),
        *(13.392, 10.576, 8.650, 10.650, 10.817, 5.139, 2.152),
    ],
    "closest": [
        *(13.085, 10.329, 12.326, 12.440),
        *(5.134, 4.418, 3.749, 3.460, 2.115, 1.508, 1.508, -0.035, 4.066, 3.359),
        *(13.313, 10.517, 8.644, 10.740, 10.906, 4.856, 1.951),
    ],
}


@pytest.mark.parametrize("convention", TOLERANCES)
def test_table_1(convention):
    ours = table_1(convention)
    for tolerance, rows in TOLERANCES[convention].items():
        for row in rows:
            assert ours[row] == pytest.approx(BLAKE_TABLE_1[row], abs=tolerance), row
    assert all(later < earlier for later, earlier in zip(ours[14], ours[13], strict=True))
    assert [rates[1] for rates in ours.values()] == pytest.approx(RECOMPUTED[convention], abs=0.005)


@pytest.mark.parametrize(
    ("joint_survival", "at_100", "payments"), [("chained", 0.33, 31.0), ("exact", 0.009, 20.1)]
)
def test_the_chained_formula_keeps_a_couple_alive_far_too_long(joint_survival, at_100, payments):
    body = history("uk-second-pension", "printed") | {"earnings": 24_600}
    del body["reforms"]
    body["conventions"] = body["conventions"] | {"joint_survival": joint_survival}
    answer = run("returns/pension", body)
    assert answer["cash_flows"][100 - 25]["weight"] == pytest.approx(at_100, rel=0.06)
    assert answer["expected_payments"] == pytest.approx(payments, abs=0.05)
    assert bool(answer["warnings"]) == (joint_survival == "chained")


@pytest.mark.parametrize(
    ("convention", "man", "woman", "accounts"),
    [
        ("printed", [3.260, 3.343], [3.292, 3.372], [5.648, 5.709]),
        ("closest", [3.250, 3.336], [3.282, 3.365], [5.682, 5.744]),
    ],
)
def test_table_2_matches_the_recomputation_and_the_papers_directions(
    convention, man, woman, accounts
):
    ours = table_2(convention)
    assert ours[1][:2] + ours[4][:2] == pytest.approx(man + woman, abs=0.005)
    for row, expected in zip((1, 4), accounts, strict=True):
        assert ours[row + 1][1] < ours[row][1] < ours[row + 2][1]
        assert ours[row + 2] == pytest.approx([expected] * 3, abs=0.005)


def utility_ratios(body):
    answer = run("returns/utility-adjusted", body)
    steps = range(1, len(body["reforms"]) + 1)
    return [[r["utility_ratio"] for r in answer["steps"] if r["step"] == step] for step in steps]


def test_the_merton_portfolio():
    portfolio = run("returns/utility-adjusted", history("uk-basic-pension", "printed"))["portfolio"]
    assert portfolio["risky_share"] == pytest.approx(0.77, abs=0.005)
    assert (portfolio["mean"], portfolio["volatility"]) == pytest.approx((0.033, 0.107), abs=0.0005)


def test_table_3_with_fixed_labour_matches_the_recomputation():
    basic, second = (
        history(name, "printed") | {"labour": None}
        for name in ("uk-basic-pension", "uk-second-pension")
    )
    assert utility_ratios(basic)[0] == pytest.approx([0.888, 0.946, 0.955], abs=0.001)
    row_6, row_7, row_8, row_9, *_ = utility_ratios(second)
    assert row_6 == pytest.approx([0.972, 0.969, 0.968], abs=0.001)
    assert row_7 == pytest.approx([0.955, 0.950, 0.949], abs=0.001)
    assert row_8 == pytest.approx([0.938, 0.943, 0.943], abs=0.001)
    assert min(row_9) > 1


def test_with_correct_survival_every_cut_lowers_utility():
    row_6, row_7, row_8, row_9, *_ = utility_ratios(history("uk-second-pension", "correct"))
    for earner in range(3):
        assert 1 > row_6[earner] > row_7[earner] > row_8[earner] > row_9[earner]


def test_changes_are_summed_by_kind():
    answer = run("returns/political-risk", history("uk-second-pension", "printed"))
    rates = dict(zip(BLAKE_TABLE_1, RECOMPUTED["printed"], strict=True))
    expected = {
        "earnings": 100 * 24_600,
        "demographic": rates[9] - rates[5] + rates[14] - rates[13],
        "economic": rates[10] - rates[9],
        "political": rates[13] - rates[10],
        "total": rates[14] - rates[5],
    }
    assert {name: 100 * value for name, value in answer["totals"][1].items()} == pytest.approx(
        expected, abs=0.01
    )


def test_a_reform_may_replace_a_state_scheme_with_a_fund():
    state = history("uk-second-pension", "correct") | {"earnings": 24_600}
    reformed = run("returns/political-risk", with_reforms(state, {}, {"type": "personal"}))
    shared = {
        name: state["scheme"][name] for name in ("pension_age", "contributions", "survivor_share")
    }
    del state["reforms"]
    fund = run("returns/pension", state | {"scheme": {"type": "personal"} | shared})
    assert reformed["steps"][1]["rate"] == fund["rate"]
