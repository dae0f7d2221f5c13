import json
import re
import subprocess
import sys

import pytest

from service.models.kinds import KINDS
from tests.support.calls import QUICK, result
from tests.support.commands import ROOT

DOCUMENT = ROOT / "openapi" / "openapi.json"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
PARQUET = "application/vnd.apache.parquet"
THROUGH_A_CLIENT = """
import json, sys
from generated import Client
from generated.api.jobs import get_job
from generated.api.structural import structural_calibrate
from generated.models import StructuralCalibrate, StructuralCalibrateJob, StructuralSummary

client = Client(sys.argv[1], httpx_args={"trust_env": False})
body = StructuralCalibrate.from_dict(json.loads(sys.argv[2]))
accepted = structural_calibrate.sync(client=client, body=body)
job = get_job.sync(accepted.id, client=client, prefer="wait=60")
assert isinstance(job, StructuralCalibrateJob) and isinstance(job.result.summary, StructuralSummary)
print(job.result.parameters.volatility)
"""


def test_the_committed_document_is_current_and_is_the_one_served(service):
    made = subprocess.check_output([sys.executable, "-m", "service.openapi"], cwd=ROOT)
    assert DOCUMENT.read_bytes() == made, "run `make openapi`"
    assert service.client.get("/openapi.json").json() == json.loads(made)


def test_each_schema_that_the_document_names_is_in_it():
    text = DOCUMENT.read_text()
    named = set(re.findall('#/components/schemas/([^"]+)', text))
    assert named <= set(json.loads(text)["components"]["schemas"])


def test_the_documentation_page_loads_only_the_services_own_files(service):
    page = service.client.get("/docs").text
    addresses = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(addresses) >= 2
    assert all(re.match("/[^/]", address) for address in addresses)
    assert all(service.client.get(address).is_success for address in addresses)


def test_the_list_of_models_names_every_route(service):
    models = service.client.get("/v1/models").json()["models"]
    listed = [f"{model['name']}.{verb}" for model in models for verb in model["operations"]]
    assert listed == list(KINDS)
    assert len(models) == 7


@pytest.mark.slow
def test_a_generated_client_submits_a_job_and_reads_a_typed_result(service, tmp_path):
    config = {
        "post_hooks": [],
        "content_type_overrides": dict.fromkeys((XLSX, PARQUET), "application/octet-stream"),
    }
    (tmp_path / "config.json").write_text(json.dumps(config))
    generate = ["-m", "openapi_python_client", "generate", "--path", DOCUMENT, "--meta", "none"]
    options = ["--output-path", "generated", "--config", "config.json", "--fail-on-warning"]
    subprocess.run([sys.executable, *generate, *options], cwd=tmp_path, check=True)
    command = [sys.executable, "-c", THROUGH_A_CLIENT, service.url, json.dumps(QUICK[1])]
    printed = subprocess.check_output(command, cwd=tmp_path)
    assert float(printed) == result(service.client, QUICK)["parameters"]["volatility"]
