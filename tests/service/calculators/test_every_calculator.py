"""What holds for all the calculators."""

import json
import random

import pytest

from service.core.errors import InvalidInputError
from service.examples import EXAMPLES
from service.operations.table import find_operation
from tests.requests import example, run

CALCULATORS = [entry for entry in EXAMPLES if find_operation(entry.operation).quick]
EXTREMES = [0, 1e-300, 1e-9, 0.01, -0.1, 0.1, 0.25, 0.5, 1, 2, 10, -20, 50, 64.999, 99.5, 130, 1e15]
each_example = pytest.mark.parametrize("entry", CALCULATORS, ids=lambda entry: entry.name)


@each_example
def test_posting_the_assumptions_repeats_the_answer(entry):
    answer = run(entry.operation, example(entry.name))
    assert run(entry.operation, answer["assumptions"]) == answer


def numbers_in(data):
    """Each container and key that holds a number."""
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, dict | list):
            yield from numbers_in(value)
        elif isinstance(value, int | float) and key != "life_table":
            yield data, key


@each_example
def test_extreme_numbers_give_finite_figures_or_a_refusal(entry):
    """Each accepted change is kept for the next round, so that the extremes pile up."""
    operation, draw = find_operation(entry.operation), random.Random(0)
    body, answered = run(entry.operation, example(entry.name))["assumptions"], 0
    for _ in range(60):
        holder, key = draw.choice(list(numbers_in(body)))
        before, holder[key] = holder[key], draw.choice(EXTREMES)
        try:
            answer = operation.run(json.dumps(body).encode())
        except InvalidInputError:
            holder[key] = before
        else:
            answered += 1
            json.dumps(answer.model_dump(), allow_nan=False, default=str)
    assert answered
