import json

import pytest

from service.core.errors import ServiceError
from service.jobs.items import read_items
from tests.batches import item


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"items": [item("a"), item(2)]}, indent=2),
        json.dumps([item("a"), item(2)]),
        f"\ufeff{json.dumps(item('a'))}\r\r{json.dumps(item(2))}\r",
    ],
)
def test_each_form_of_a_job_gives_the_same_items(text):
    found = [(one.id, one.operation, json.loads(one.body)) for one in read_items(text.encode(), 2)]
    assert found == [tuple(item(name).values()) for name in ("a", 2)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "at least one item"),
        ('{"items": []}', "at least one item"),
        (json.dumps([item(1), item(2), item(3)]), "over the limit of 2"),
        (json.dumps([item(1), item("1")]), r"items\[1\].id: repeats the id of items\[0\]"),
        (json.dumps({"items": [item(1)]})[:-2], "line 1, column"),
        (json.dumps({"items": [item(1)], "urgent": True}), "the one field 'items'"),
        (json.dumps({"itmes": [item(1)]}), "this is neither"),
        (json.dumps(item(1), indent=2), "this is neither"),
        ('{"items": ' + "[" * 100_000, "nested too deeply"),
    ],
)
def test_a_job_that_cannot_be_told_into_items_is_refused_whole(text, words):
    with pytest.raises(ServiceError, match=words):
        read_items(text.encode(), 2)
