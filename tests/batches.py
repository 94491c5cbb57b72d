"""Building jobs, and what each item should come to."""

import json
import sqlite3
from contextlib import closing

from benchmarks.server import wait_until
from service.core.errors import ServiceError
from tests.requests import example, paper, run

# Minutes of work, which only a kill or a limit ends.
ENDLESS = paper(method="extensive", claim_ages=[70], simulation={"paths": 4000})


def item(item_id, operation="irr", body=None):
    return {"id": item_id, "operation": operation, "input": body or {"cash_flows": [-1, 2]}}


def slow_items(count):
    """Each differs, and its padding makes it a claim of its own, of a few milliseconds."""
    flows = [0.123456789012345] * 1200
    return [item(f"n{n}", body={"cash_flows": [-100 - n, *flows]}) for n in range(count)]


def mixed_items():
    return [
        item("plan", "plans/optimize", paper(simulation={"paths": 300})),
        item(7, "deferral/fair-rates", example("fair-rates")),
        item("no root", body={"cash_flows": [1, 1]}),
        item("bad plan", "plans/optimize", paper(years=0)),
        item("uk", "deferral/uk", example("uk-new-scheme")),
    ]


def expected(items):
    def result(one):
        try:
            return {"id": one["id"], "output": run(one["operation"], one["input"])}
        except ServiceError as error:
            return {"id": one["id"], "error": error.document().model_dump()}

    return list(map(result, items))


def submit(client, items, **options):
    answer = client.post("/v1/jobs", json={"items": items}, **options)
    assert answer.status_code == 202, answer.text
    return answer.headers["location"]


def progress(client, address):
    return client.get(address).json().get("done", 0)


def results(client, address):
    return [json.loads(line) for line in client.get(f"{address}/results").text.splitlines()]


def finished(client, address):
    wait_until(lambda: client.get(address).json().get("status") == "finished")
    return results(client, address)


def one_value(file, query):
    with closing(sqlite3.connect(file)) as connection:
        return connection.execute(query).fetchone()[0]
