"""The compose file's own commands, settings and health checks, run as plain processes.

Only the addresses and the data folder are changed. No container is built or started.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import redis
import yaml

from tests.support.commands import ROOT, calibrate_example
from tests.support.service import Process, free_port

COMPOSE = (ROOT / "docker-compose.yml").read_text()
SECRETS = {"LATENT_CREDIT_API_KEYS": "ann:key-of-ann", "REDIS_PASSWORD": "password-of-redis"}
PROGRAMS = {
    "latent-credit": str(Path(sysconfig.get_path("scripts")) / "latent-credit"),
    "python": sys.executable,
}


def services(variables, text=COMPOSE):
    """The file's services, with `${NAME:-default}` and `${NAME:?error}` filled in."""

    def fill(match):
        name, is_required, default = match[1], match[2] == "?", match[3]
        return variables[name] if is_required else variables.get(name, default)

    return yaml.safe_load(re.sub(r"\$\{(\w+):([-?])([^}]*)\}", fill, text))["services"]


class Container(Process):
    """One service of the file. It has started once its health check passes."""

    def __init__(self, service, entrypoint=None):
        program = [PROGRAMS[entrypoint]] if entrypoint else []
        super().__init__([*program, *service["command"]])
        self.environment |= service["environment"]
        form, first, *rest = service["healthcheck"]["test"]
        self._check = ["sh", "-c", first] if form == "CMD-SHELL" else [PROGRAMS[first], *rest]

    def is_healthy(self):
        check = subprocess.run(self._check, env=self.environment, capture_output=True, timeout=60)
        return check.returncode == 0

    def wait_started(self):
        self.wait_until(self.is_healthy, "a passing health check")


@pytest.mark.parametrize("secret", SECRETS)
def test_it_does_not_start_without_its_secrets(secret):
    with pytest.raises(KeyError, match=secret):
        services({name: value for name, value in SECRETS.items() if name != secret})


def test_only_the_api_is_published_and_only_on_loopback():
    ports = {name: service.get("ports") for name, service in services(SECRETS).items()}
    assert ports == {"redis": None, "api": ["127.0.0.1:8000:8000"], "worker": None}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("docker-compose"), reason="docker-compose is not installed")
def test_compose_itself_reads_the_file_and_keeps_a_quoted_dollar(tmp_path):
    (tmp_path / "docker-compose.yml").write_text(COMPOSE)

    def config(keys):
        (tmp_path / ".env").write_text(f"REDIS_PASSWORD=pw\nLATENT_CREDIT_API_KEYS={keys}\n")
        return subprocess.run(
            ["docker-compose", "config", "--format", "json"],
            cwd=tmp_path,
            env={"PATH": os.environ["PATH"], "HOME": str(tmp_path)},
            capture_output=True,
            text=True,
        )

    assert "set it in .env" in config("").stderr
    # Its output is a compose file again, in which a $ is written twice.
    for written, passed in (("me:ab$cd", "me:ab"), ("'me:ab$cd'", "me:ab$$cd")):
        found = json.loads(config(written).stdout)["services"]
        for role in ("api", "worker"):
            assert found[role]["environment"]["LATENT_CREDIT_API_KEYS"] == passed


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")
def test_its_commands_run_a_job_that_outlives_the_store(tmp_path):
    store_port, api_port = free_port(), free_port()
    local = {
        "0.0.0.0": "127.0.0.1",
        "@redis:": "@127.0.0.1:",
        "6379": str(store_port),
        "8000": str(api_port),
        "/data": str(tmp_path),
    }
    text = re.sub("|".join(map(re.escape, local)), lambda match: local[match[0]], COMPOSE)
    given = services(SECRETS | {"WORKERS": "1"}, text)
    (entrypoint,) = re.findall(r'^ENTRYPOINT \["(.*)"\]', (ROOT / "Dockerfile").read_text(), re.M)

    with ExitStack() as stack:
        store = stack.enter_context(Container(given["redis"]))
        api, worker = (Container(given[name], entrypoint) for name in ("api", "worker"))
        stack.callback(api.close)
        stack.callback(worker.close)
        api.launch()
        api.wait_for_line("is listening")
        assert not api.is_healthy()
        assert not worker.is_healthy()
        worker.launch()
        client = stack.enter_context(
            httpx.Client(base_url=f"http://127.0.0.1:{api_port}", timeout=120, trust_env=False)
        )
        api.wait_until(lambda: client.get("/readyz").is_success, "readiness")
        assert api.is_healthy()
        assert worker.is_healthy()

        assert client.get("/v1/jobs").status_code == 401
        client.headers["Authorization"] = "Bearer key-of-ann"
        job = calibrate_example(client)
        with (
            redis.Redis("127.0.0.1", store_port) as stranger,
            pytest.raises(redis.AuthenticationError),
        ):
            stranger.ping()
        with redis.Redis.from_url(api.environment["LATENT_CREDIT_REDIS_URL"]) as server:
            assert server.config_get("appendonly", "appendfsync", "maxmemory-policy") == {
                "appendonly": "yes",
                "appendfsync": "always",
                "maxmemory-policy": "noeviction",
            }

        store.kill()
        assert not store.is_healthy()
        store.start()
        path = f"/v1/jobs/{job['id']}"
        api.wait_until(lambda: client.get(path).status_code != 503, "the API's recovery")
        assert client.get(path).json() == job
        assert worker.stop() == 0
