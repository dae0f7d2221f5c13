import subprocess
import sys
from pathlib import Path

import pytest

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance"
)


@pytest.mark.slow
@pytest.mark.timeout(1500)
def test_no_request_from_the_document_gets_a_500_or_a_reply_outside_it(bounded, tmp_path):
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{bounded.url}/openapi.json"]
    options = ["--checks", CHECKS, "--phases", "examples,fuzzing", "--seed", "1", "-n", "20"]
    options += ["--header", "Prefer: wait=30", "--suppress-health-check", "all", "--no-shrink"]
    options += ["--request-timeout", "60", "--generation-database", "none", "--no-color"]
    run = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "unexpectedly" not in bounded.log
