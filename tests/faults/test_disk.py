"""The embedded store on a small disk: a tmpfs that only the service's own namespace has."""

import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.calls import QUICK, SLOW, WAIT, ended, post, refusal, submit
from tests.support.service import Service, wait_for

OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"]
MOUNT = 'mkdir -p "$0" && mount -t tmpfs -o size=20m none "$0" && exec "$@"'
FULL = (503, "disk_full")

pytestmark = pytest.mark.slow


@pytest.fixture
def small(tmp_path):
    probe = [*OWN_MOUNTS, "sh", "-c", MOUNT, tmp_path, "true"]
    if not shutil.which("unshare") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("this machine lets no process mount a tmpfs of its own")
    service = Service()
    service.command = [*OWN_MOUNTS, "sh", "-c", MOUNT, str(service.data_dir), *service.command]
    with service:
        yield service


def test_a_full_disk_is_named_and_nothing_that_was_accepted_is_lost(small):
    client = small.client
    disk = Path(f"/proc/{small.pid}/root{small.data_dir}")
    done, running = post(client, QUICK, WAIT).json(), submit(client, SLOW)

    (disk / "other").write_bytes(bytes(shutil.disk_usage(disk).free - 800_000))
    replies = [post(client, QUICK), client.post("/v1/datasets", content=b"a,b\n1,2")]
    assert {refusal(reply) for reply in replies} == {FULL}
    assert ended(client, running)["status"] == "succeeded"

    (disk / "other").unlink()
    running = submit(client, SLOW)
    with suppress(OSError):
        (disk / "other").write_bytes(bytes(21 * 2**20))
    wait_for(lambda: "is full, so the store cannot run" in small.log, "the store's stop")
    assert refusal(post(client, QUICK)) == FULL

    (disk / "other").unlink()
    small.wait_ready()
    assert client.get(f"/v1/jobs/{done['id']}").json() == done
    assert ended(client, running)["status"] == "succeeded"
