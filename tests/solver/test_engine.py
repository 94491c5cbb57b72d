"""What the engine's short cuts must never change: cores, pieces, memory limits and the race."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pytest

from simulation.engine import threads
from simulation.engine.threads import aside, in_parallel, using_cores
from simulation.medical import MedicalCosts
from simulation.shocks import Sample
from solver import condensed, fast_form, futures, outlook, planning, search
from solver.bequests import bequests
from solver.condensed import Cells
from solver.futures import Futures
from solver.outlook import Scorer, assess
from solver.scaling import Scaling
from solver.scoring import score
from solver.shortlist import shortlist
from solver.slopes import measure
from solver.step import TRUE_REGIMES
from solver.tuning import tune
from solver.wealth import all_earning, next_wealth, path_losses, true_shortfall
from tests.requests import example, optimize, paper, run, scenario
from tests.solver.random_problems import random_request

RANDOM_PRICES = {"rate": 0.02, "volatility": 0.012, "autocorrelation": 0.6}
SEARCH = {"earliest_age": 65, "latest_age": 68, "finalists": 3, "asset_mix": "stock_share"}
WEIGHTED = paper(initial_wealth=11e6, claim_ages=[66, 68], simulation={"paths": 3001})


@pytest.mark.parametrize("inflation", [{"rate": 0.01}, RANDOM_PRICES], ids=["fixed", "random"])
def test_the_answer_is_the_same_on_any_number_of_cores(monkeypatch, inflation):
    monkeypatch.setattr(threads, "_LONG_FROM", 0)
    body = example("japan-2026", search=SEARCH, inflation=inflation, simulation={"paths": 3000})
    alone = optimize(body)
    with using_cores(3):
        assert optimize(body) == alone


def test_work_is_shared_and_a_failure_on_any_thread_is_raised():
    meeting = threads.threading.Barrier(2, timeout=30)

    def work(number):
        aside(10**9, meeting.wait)
        return 1 / number

    with using_cores(2):
        assert in_parallel(work, [1, 2]) == [1, 0.5]
        for items in ([0, 1], [1, 0]):
            with pytest.raises(ZeroDivisionError):
                in_parallel(work, items)


def test_scoring_in_pieces_and_in_batches_changes_no_figure(monkeypatch):
    whole = optimize(WEIGHTED | {"inflation": RANDOM_PRICES})
    monkeypatch.setattr(futures, "_PIECE_PATH_YEARS", 20_000)
    monkeypatch.setattr(outlook, "MOST_TALLY_BYTES", 1)
    assert optimize(WEIGHTED | {"inflation": RANDOM_PRICES}) == whole


@pytest.mark.parametrize("seed", range(6))
def test_with_no_room_for_cells_or_no_seeds_the_master_finds_the_same_plan(monkeypatch, seed):
    request = random_request(seed, paths=300)
    expected = pytest.approx(run("lpm/solve", request)["purchases"], rel=1e-6, abs=1e-8)
    with monkeypatch.context() as patch:
        patch.setattr(fast_form, "tight_cuts", lambda terms, *_: np.zeros((0, terms.shape[1])))
        assert run("lpm/solve", request)["purchases"] == expected
    monkeypatch.setattr(condensed, "MOST_BYTES", 400)
    monkeypatch.setattr(condensed, "MOST_BYTES_A_CELL", 0)
    assert run("lpm/solve", request)["purchases"] == expected


@pytest.mark.parametrize("wealth", [8e6, 15e6, 25e6])
def test_the_race_leaves_the_finalists_that_screening_every_pair_in_full_does(monkeypatch, wealth):
    body = example("japan-2026", search={}, initial_wealth=wealth, simulation={"paths": 4000})
    case = scenario(body).case()
    raced = shortlist(case, lambda share: None).findings.leaders
    monkeypatch.setattr(search, "_STANDARD_ERRORS", np.inf)
    full = shortlist(case, lambda share: None).findings.leaders
    assert [item.choice for item in raced] == [item.choice for item in full]


@pytest.fixture(scope="module")
def posed():
    """One programme with every kind of product, as plain arrays and as the engine poses it."""
    joint = {"type": "life_annuity", "name": "joint", "payment": 1e5, "price": 2e6}
    joint |= {"survivor_share": 0.6, "guarantee_years": 10, "deferral_years": 3}
    checked = scenario(WEIGHTED | {"products": [*WEIGHTED["products"], joint]})
    case = checked.case()
    sample, choice = Futures(case, Sample.FRESH, 3001, tune(case)), case.menu.choice((68, 67))
    return sample, choice, sample.problem(choice), sample.programme(choice)


def test_blocks_and_plain_arrays_give_what_a_path_by_path_recursion_does(posed):
    sample, choice, problem, programme = posed
    units, paths = 0.2 * problem.lot_sizes, sample.paths(choice)
    ledger, losses, left = problem.ledger(units), np.zeros(400), np.zeros(400)
    for path, group in enumerate(problem.group[:400]):
        wealth, flows = ledger.invested, ledger.group_flows[group] - problem.outflows[path]
        for year in range(min(paths.histories[group].max() + 1, 35)):
            wealth += max(wealth, 0) * problem.returns[path, year] + flows[year]
            losses[path] += (
                problem.path_weights[path] * problem.weights[group, year] * max(-wealth, 0)
            )
            left[path] = max(wealth, 0) / paths.prices[0, year]
    assert np.count_nonzero(losses) > 50
    for form in (problem, programme, programme.netted(), programme.as_problem):
        assert path_losses(form, units)[:400] == pytest.approx(losses, rel=1e-9, abs=1e-6)
    assert bequests(problem, paths, units)[:100] == pytest.approx(left[::4], rel=1e-9)
    scored = score(problem, units, paths.histories.max(axis=1))
    (drawn,) = Scorer(sample.case, tune(sample.case)).outlooks([(choice, units)])
    for other in (drawn.score, assess(sample.case, paths, choice, units).score):
        assert other.wealth_percentiles == pytest.approx(scored.wealth_percentiles, rel=1e-9)
        assert other.mean_gap == pytest.approx(scored.mean_gap, rel=1e-9)
    assert (next_wealth(100, 0.1, -5), next_wealth(-100, 0.1, -5, 0.02)) == pytest.approx(
        (105, -107)
    )


def test_the_slopes_are_those_of_the_true_shortfall(posed):
    *_, programme = posed
    units, slopes = 0.2 * programme.lot_sizes, np.empty(len(programme.prices))
    measure(programme.flows, units, TRUE_REGIMES, programme.scratch, slopes)
    for step, slope in zip(np.diag(1e-7 * programme.lot_sizes), slopes, strict=True):
        rise = true_shortfall(programme, units + step) - true_shortfall(programme, units - step)
        assert slope / programme.paths == pytest.approx(rise / (2 * step.sum()), rel=1e-4)


def test_the_cells_terms_add_up_to_the_shortfall_once_none_is_misjudged(posed):
    problem = replace(posed[2], returns=0 * posed[2].returns)
    scaling, earning = Scaling.of(problem, 1000.0), all_earning(problem)
    cells, lots = Cells(problem, scaling, start_is_near=True), np.full(len(problem.prices), 0.3)
    cells.restart(0 * lots, earning)
    assert (cells.review(lots, earning) > 0, cells.review(lots, earning)) == (True, 0)
    value = np.maximum(np.append(1, lots) @ cells.gaps(earning), 0).sum() / scaling.lp_per_lpm
    assert value == pytest.approx(true_shortfall(problem, lots * problem.lot_sizes), rel=1e-9)


def test_a_callers_own_costs_rules_and_products_are_asked_and_give_the_same_plan():
    class OwnCosts(MedicalCosts):
        def draw_payments(self, *arguments):
            asked.add("costs")
            return super().draw_payments(*arguments)

    @dataclass(frozen=True)
    class Own:
        inner: object

        def __getattr__(self, name):
            asked.add(name)
            return getattr(self.inner, name)

    checked, asked = scenario(WEIGHTED | {"inflation": RANDOM_PRICES}), set()
    case, choice = checked.case(), checked.choice((68, 68))
    parts = {"medical": OwnCosts(**vars(case.household.medical))}
    parts["pension_rules"] = Own(case.household.pension_rules)
    own_case = replace(case, household=replace(case.household, **parts))
    own_choice = replace(choice, products=tuple(map(Own, choice.products)))
    usual, own = (
        planning.optimise(one, [other], checked.solver_options(), lambda share: None).options[0]
        for one, other in ((case, choice), (own_case, own_choice))
    )
    assert asked >= {"costs", "net_income", "cash_flows"}
    assert own.solution.units == pytest.approx(usual.solution.units, rel=1e-5, abs=1e-7)
    assert own.outlook.spending == pytest.approx(usual.outlook.spending, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "field"),
    [
        ("uk-couple", "tax"),
        ("uk-couple", "triple_lock"),
        ("custom-scheme", "tax"),
        ("custom-scheme", "indexation"),
        ("japan-2026", "basic_slide"),
    ],
)
def test_a_callers_own_tax_or_index_is_used(name, field):
    household = scenario(example(name)).case().household
    rules, people = household.pension_rules, household.people
    if (name, field) == ("uk-couple", "tax"):
        rules = replace(
            rules, law=None
        )  # A caller's own tax takes the place of all the allowances.
    part, method = getattr(rules, field), "due" if field == "tax" else "index"

    def income(times):
        def own(self, *arguments):
            return times * getattr(type(part), method)(self, *arguments)

        values = {one.name: getattr(part, one.name) for one in fields(part)}
        changed = replace(rules, **{field: type("Own", (type(part),), {method: own})(**values)})
        return (changed if times else rules).net_income(people, (68,) * len(people), lived, prices)

    rng = np.random.default_rng(0)
    lived = rng.integers(0, 21, (40, len(people)))
    prices = np.cumprod(rng.uniform(1, 1.05, (40, 20)), axis=1)
    assert income(1) == pytest.approx(income(None), rel=1e-9)
    assert income(1.5).sum() != pytest.approx(income(None).sum(), rel=1e-3)


def test_a_last_piece_of_one_block_keeps_its_own_prices(monkeypatch):
    body = WEIGHTED | {"inflation": RANDOM_PRICES, "simulation": {"paths": 256 + 16}}
    whole = optimize(body)
    monkeypatch.setattr(futures, "_PIECE_PATH_YEARS", 255 * 35)
    assert optimize(body) == whole


def test_years_without_weight_at_the_end_do_not_spoil_the_tuning():
    body = paper(claim_ages=[65], products=[], simulation={}, years=20, living_cost=1.5e6)
    body |= {"time_weights": [0] * 9 + [1] + [0] * 10, "target_wealth": [0] * 9 + [17e6] + [0] * 10}
    chance = optimize(body)["recommended"]["shortfall_probability"]
    assert 0 < chance["high"] < min(2 * chance["low"], 1e-3)


def test_units_of_the_wrong_length_are_refused(posed):
    for function in (true_shortfall, path_losses):
        with pytest.raises(ValueError, match="products, but 1 units"):
            function(posed[3], np.zeros(1))
