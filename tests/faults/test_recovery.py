"""The procedures of docs/operations.md: backup and restore, and an upgrade."""

import re
import shutil
import subprocess

import pytest

from tests.support.calls import QUICK, SLOW, ended, post, submit
from tests.support.commands import EXAMPLE, ROOT, calibrate_example
from tests.support.release import export_release
from tests.support.service import Api, Service, Store, Worker

PAGE = (ROOT / "docs" / "operations.md").read_text()

pytestmark = pytest.mark.slow


@pytest.mark.skipif(not shutil.which("redis-cli"), reason="redis-cli is not installed")
def test_a_snapshot_of_a_running_service_and_a_copy_of_its_folder_each_restore_it(tmp_path):
    section = PAGE[PAGE.index("## Backup and restore") : PAGE.index("## Upgrade")]
    script = "\n".join(re.findall(r"^\$ (?!latent-credit)(.*)", section, re.M))
    with Service(lease_seconds=2) as service:
        done, unfinished = calibrate_example(service.client), submit(service.client, SLOW)
        (tmp_path / ".latent-credit").symlink_to(service.data_dir)
        subprocess.run(["sh", "-ec", script], cwd=tmp_path, check=True)
        expected = ended(service.client, unfinished)["result"]
        service.stop()
        shutil.copytree(service.data_dir / "store", tmp_path / "copied" / "store")
        for folder in ("restored", "copied"):
            service.command[-1] = str(tmp_path / folder)
            service.start()
            assert service.client.get(f"/v1/jobs/{done['id']}").json() == done
            assert ended(service.client, unfinished)["result"] == expected
            service.stop()


def test_what_the_release_left_waiting_runs_after_an_upgrade(tmp_path):
    if not export_release(tmp_path):
        pytest.skip("this checkout does not hold the released commit")
    retry = {"Idempotency-Key": '"night"'}
    with Store() as store:
        released = Api(store.url)
        released.environment["PYTHONPATH"] = str(tmp_path)
        with released:
            client = released.client
            dataset = client.post("/v1/datasets", content=EXAMPLE.read_bytes()).json()
            fit = QUICK[0], {"data": {"dataset_id": dataset["id"]}}
            batch = "structural.batch", {"calibrate": fit[1], "window": {"months": 12}}
            jobs = [submit(client, fit, retry), submit(client, batch)]
        assert store.redis.hget(f"latent-credit:job:{jobs[0]}", "format") == b"1"
        store.stop()
        store.start()
        with Worker(store.url), Api(store.url) as api:
            assert {ended(api.client, job)["status"] for job in jobs} == {"succeeded"}
            assert post(api.client, fit, retry).json()["id"] == jobs[0]
            found = api.client.get(f"/v1/datasets/{dataset['id']}").json()
            assert {name: found[name] for name in dataset} == dataset
