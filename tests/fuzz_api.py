"""Schemathesis over the whole OpenAPI document, against a throwaway server. `make fuzz` runs it."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.server import serving

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)
# The phase left out, `coverage`, tries every bound of every field, and takes half an hour.
BRIEF = ["--phases", "examples,fuzzing,stateful", "--max-examples", "10"]


def main(options):
    """The server's time limit cuts short any valid request that asks for a million paths."""
    with (
        tempfile.TemporaryDirectory() as folder,
        (Path(folder) / "server.log").open("w+b") as log,
        serving(2, log, data_dir=folder, api_keys="key", request_time_limit=10) as server,
    ):
        command = [
            Path(sys.executable).with_name("schemathesis"),
            *("run", str(server.client.base_url.join("/openapi.json"))),
            *("--header", "Authorization: Bearer key", "--checks", ",".join(CHECKS)),
            *("--seed", "0", "--generation-database", "none", *options),
            *("--request-timeout", "60", "--suppress-health-check", "all", "--workers", "1"),
        ]
        status = subprocess.run(command, cwd=folder).returncode
        log.seek(0)
        faults = [line for line in log if b'"level": "error"' in line]
    sys.stderr.buffer.writelines(faults)
    return status or len(faults) > 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or BRIEF))
