"""A client that openapi-python-client makes from the OpenAPI document, used as it comes."""

import json
import os
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from benchmarks.server import wait_until
from tests.requests import paper

SMALL = paper(claim_ages=[65, 68], simulation={"paths": 300, "sampling": "plain"})


@pytest.fixture
def package(server, tmp_path, monkeypatch, stop_for_lack):
    folders = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    if not (generator := shutil.which("openapi-python-client", path=folders)):
        stop_for_lack("openapi-python-client is not installed; `make generator` installs it")
    (tmp_path / "openapi.json").write_bytes(server.client.get("/openapi.json").content)
    # The hooks only format the code.
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = "--path openapi.json --config config.json --meta none --output-path outlast_client"
    subprocess.run([generator, "generate", *options.split()], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path / "outlast_client"


def test_it_has_every_route_optimises_a_plan_and_runs_a_job(server, package):
    paths = server.client.get("/openapi.json").json()["paths"]
    routes = {route["operationId"] for methods in paths.values() for route in methods.values()}
    assert {file.stem for file in package.glob("api/*/[a-z]*.py")} == routes

    models = import_module("outlast_client.models")
    with import_module("outlast_client").Client(
        str(server.client.base_url), httpx_args={"trust_env": False}
    ) as client:

        def call(route, *arguments, **named):
            module = import_module(f"outlast_client.api.{route}")
            return module.sync(*arguments, client=client, **named)

        advice = call("plans.plans_optimize", body=models.Scenario.from_dict(SMALL))
        direct = server.client.post("/v1/plans/optimize", json=SMALL).json()
        assert advice.recommended.claim_ages == direct["recommended"]["claim_ages"]
        assert advice.recommended.shortfall.to_dict() == direct["recommended"]["shortfall"]

        item = models.JobItem(id="plan", operation="plans/optimize", input_=SMALL)
        job = call("jobs.submit_job", body=models.JobRequest(items=[item]))
        wait_until(lambda: call("jobs.get_job", job.id).status == "finished")
        assert json.loads(call("jobs.get_job_results", job.id)) == {"id": "plan", "output": direct}
