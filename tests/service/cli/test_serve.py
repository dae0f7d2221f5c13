import os
import signal
import stat
from urllib.parse import urlsplit

import httpx
import psutil
import pytest

from tests.support.commands import calibrate_example, family, run_command, wait_gone
from tests.support.service import STOP_SECONDS, Service, free_port, wait_for


@pytest.fixture(scope="module")
def own_service():
    with Service() as running:
        yield running


@pytest.fixture
def serve(own_service):
    """The module's service, started again if a test has ended it."""
    if own_service.child.exit_status() is not None:
        own_service.kill()
        own_service.start()
    return own_service


def children(serve):
    return psutil.Process(serve.pid).children()


def only_line(finished):
    assert (finished.returncode, finished.stdout) == (1, "")
    (line,) = finished.stderr.splitlines()
    return line


def test_a_second_serve_on_the_folder_gets_one_line(serve):
    line = only_line(run_command("serve", "--port", 0, "--data-dir", serve.data_dir))
    assert f"(process {serve.pid}) is serving {serve.data_dir}" in line
    assert serve.client.get("/readyz").status_code == 200


def test_a_port_in_use_gets_one_line(serve, tmp_path):
    port = urlsplit(serve.url).port
    line = only_line(run_command("serve", "--port", port, "--data-dir", tmp_path))
    assert f"Port {port} on 127.0.0.1 is in use" in line


def test_a_redis_url_that_does_not_answer_gets_one_line_without_its_password():
    url = f"redis://:hunter2@127.0.0.1:{free_port()}/0"
    line = only_line(run_command("serve", "--port", 0, redis_url=url))
    assert "LATENT_CREDIT_REDIS_URL" in line and "refused" in line
    assert "hunter2" not in line


def test_only_its_owner_can_reach_the_store(serve):
    folder = serve.data_dir / "store"
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert stat.S_IMODE((folder / "store.sock").stat().st_mode) == 0o600
    (store,) = (child for child in children(serve) if "valkey" in child.name())
    assert store.net_connections("inet") == []


def test_it_restarts_the_store_the_worker_and_the_api(serve):
    before = calibrate_example(serve.client)
    killed = children(serve)
    assert len(killed) == 3
    remains = [process for child in killed for process in family(child.pid)]
    for child in killed:
        child.kill()

    wait_gone(remains)
    serve.wait_until(lambda: is_ready(serve), "readiness")
    assert calibrate_example(serve.client)["result"]["estimates"] == before["result"]["estimates"]
    assert len(children(serve)) == 3
    assert all(f"The {name} ended" in serve.log for name in ("store", "worker", "API"))


def is_ready(serve):
    try:
        return serve.client.get("/readyz").is_success
    except httpx.TransportError:
        return False


def test_ctrl_c_leaves_no_process_and_a_restart_still_has_the_jobs(serve):
    job = calibrate_example(serve.client)
    processes = family(serve.pid)
    os.killpg(serve.pid, signal.SIGINT)
    assert serve.child.exit_status(STOP_SECONDS) == 0
    serve.kill()
    wait_gone(processes)

    serve.start()
    assert serve.client.get(f"/v1/jobs/{job['id']}").json() == job


def test_kill_9_leaves_no_orphan(serve):
    processes = [process for child in children(serve) for process in family(child.pid)]
    assert len(processes) > 3
    os.kill(serve.pid, signal.SIGKILL)
    wait_gone(processes)
    wait_for(serve.child.exit_status, "the supervisor's end")


def test_a_redis_url_takes_the_place_of_the_embedded_store(keyed):
    job = calibrate_example(keyed.client)
    assert keyed.store.redis.keys(f"*{job['id']}*")
    assert not keyed.data_dir.exists()


@pytest.mark.parametrize(
    ("command", "settings", "message"),
    [
        ("worker", {}, "needs LATENT_CREDIT_REDIS_URL"),
        ("worker", {"redis_url": "http://:hunter2@127.0.0.1"}, "write it as redis://"),
        ("api", {"api_keys": "hunter2"}, "LATENT_CREDIT_API_KEYS: write the keys as name:key"),
    ],
)
def test_a_wrong_setting_gets_one_line_with_no_secret(command, settings, message):
    line = only_line(run_command(command, **settings))
    assert message in line
    assert "hunter2" not in line
