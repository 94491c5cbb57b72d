import pytest

from service.plans.chances import chances_as_said
from service.plans.outcomes import Estimate


@pytest.mark.parametrize(
    ("chances", "said"),
    [
        ([(0, 0.0004), (0.025, 0.03)], ["under 0.1%", "2.5%"]),
        ([(0, 0.002), (0.0004, 0.0006), (0.2, 0.3)], ["under 1%", "under 1%", "20%"]),
        ([(0, 0.0015), (0.0013, 0.002)], ["near 0%", "0.13%"]),
        ([(0, 0.03)], ["under 3%"]),
    ],
)
def test_a_safer_plan_never_reads_as_the_riskier(chances, said):
    estimates = [Estimate(estimate=one, low=0, high=high) for one, high in chances]
    assert chances_as_said(*estimates) == said
