"""Each mistake in a year's incomes is refused with its field and its cause."""

import pytest

from service.core.errors import ServiceError
from tests.requests import run

JAPAN, UK, ONE = "japan-2026", "uk-2026", {"age": 70}


@pytest.mark.parametrize(
    ("rules", "people", "more", "field", "words"),
    [
        ("japan-2018", [ONE], {}, "rules", "uk-2026"),
        (UK, [], {}, "people", "at least 1"),
        (UK, [ONE] * 3, {}, "people", "at most 2"),
        (UK, [{"pension": 9_000}], {}, "people[0].age", "required"),
        (UK, [ONE, {"age": 121}], {}, "people[1].age", "120"),
        (UK, [ONE | {"pension": -1}], {}, "people[0].pension", "0"),
        (UK, [ONE | {"pensoin": 1}], {}, "people[0].pensoin", "pension"),
        (UK, [ONE], {"savings": -1}, "savings", "0"),
        (UK, [ONE], {"year": 2025}, "year", "2026"),
        (UK, [ONE], {"year": 2031}, "year", "2030"),
        (UK, [ONE, ONE | {"premiums": 0}], {}, "people[1].premiums", "no effect"),
        (UK, [ONE | {"paid_months": 480}], {}, "people[0].paid_months", "no effect"),
        (JAPAN, [ONE], {"scotland": True}, "scotland", "no effect"),
        (JAPAN, [ONE, ONE], {"married": False}, "married", "no effect"),
        (JAPAN, [ONE | {"deferred_pension": 1}], {}, "people[0].deferred_pension", "no effect"),
        (JAPAN, [ONE, ONE | {"widowed": True}], {}, "people[1].widowed", "living partner"),
        (JAPAN, [ONE | {"lump_sum": 1e7}], {}, "people[0].membership_years", "lump_sum"),
        (JAPAN, [ONE | {"exempted_months": 1}], {}, "people[0].paid_months", "required"),
        (
            JAPAN,
            [ONE | {"paid_months": 421, "exempted_months": 60}],
            {},
            "people[0].exempted_months",
            "480",
        ),
    ],
)
def test_a_mistake_is_refused_with_its_field(rules, people, more, field, words):
    with pytest.raises(ServiceError) as caught:
        run("income/net", {"rules": rules, "people": people} | more)
    assert (caught.value.status, caught.value.faults[0].field) == (422, field)
    assert words in caught.value.faults[0].message
