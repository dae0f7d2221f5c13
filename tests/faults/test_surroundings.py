"""The service on a machine that other applications have left their traces on."""

import gzip
import os
import shutil
import ssl
import subprocess
import sys

import pytest

from tests.support.calls import QUICK, result
from tests.support.commands import ROOT
from tests.support.service import Api, Store, Worker, environment_with
from workers.runtime.broker import broker_settings


def test_other_applications_variables_and_files_change_nothing(tmp_path, monkeypatch):
    (tmp_path / "service.py").write_text("raise SystemExit('not ours')")
    (tmp_path / "orjson.py").write_text("raise SystemExit('not ours')")
    monkeypatch.chdir(tmp_path)
    with Store() as store:
        rules = "on >p@ss;word ~latent-credit:* &latent-credit:* +@all -@admin"
        store.redis.execute_command("ACL", "SETUSER", "ours", *rules.split())
        url = store.url.replace("://", "://ours:p%40ss%3Bword@") + "?db=2&socket_timeout=5"
        api, worker = Api(url), Worker(url)
        # As a user starts it: by its script, which alone keeps the current folder off the path.
        api.command.insert(1, "-P")
        del api.environment["PYTHONSAFEPATH"]
        worker.environment |= {
            "CELERY_BROKER_URL": f"redis+socket://{tmp_path}/other.sock",
            "CELERY_RESULT_BACKEND": "no_such_backend",
            "CELERY_CONFIG_MODULE": "no_such_module",
            "DJANGO_SETTINGS_MODULE": "no_such_module",
        }
        with worker, api:
            api.wait_ready()
            assert result(api.client, QUICK)["fit"]["converged"]
            packed = gzip.compress(b"a,b\n1,2\n")
            assert api.client.post("/v1/datasets", content=packed).json()["rows"] == 1
        assert list(store.redis.info("keyspace")) == ["db2"]


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("redis://store?db=2&socket_timeout=5", "redis://store:6379/2"),
        ("redis://:a%2Fb@[::1]:7000/3?health_check_interval=9", "redis://:a%2Fb@[::1]:7000/3"),
        ("redis://store/1?username=u&password=p", "redis://u:p@store:6379/1"),
    ],
)
def test_celery_is_led_to_the_same_database(url, expected):
    assert broker_settings(url) == {"broker_url": expected}


def test_celery_checks_the_certificate_unless_the_url_says_otherwise():
    url = "rediss://store?ssl_ca_certs=ca.pem&socket_timeout=5"
    tls = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_ca_certs": "ca.pem"}
    assert broker_settings(url)["broker_use_ssl"] == tls
    assert broker_settings(f"{url}&ssl_cert_reqs=none")["broker_use_ssl"]["ssl_cert_reqs"] == "none"


KERNEL = (
    "from workers.engines.common.kernels import kernel\n@kernel\ndef twice(x: float): return 2 * x"
)
START = """
from workers.runtime.compilation import somewhere_to_compile
with somewhere_to_compile():
    from workers.engines.common.sample import twice
    print(twice(2))
"""


def test_with_nowhere_to_keep_its_kernels_a_worker_starts_and_names_the_variable(tmp_path):
    shutil.copytree(ROOT / "workers", tmp_path / "workers", ignore=lambda *_: ["__pycache__"])
    common = tmp_path / "workers" / "engines" / "common"
    (common / "sample.py").write_text(KERNEL)
    # A file in a folder's place stops even root from writing there.
    for blocked in (common / "__pycache__", tmp_path / "home"):
        blocked.touch()
    environment = environment_with() | {"HOME": str(tmp_path / "home")}
    environment["PYTHONPATH"] = f"{tmp_path}{os.pathsep}{ROOT}"
    for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        environment.pop(name, None)
    finished = subprocess.run(
        [sys.executable, "-c", START], env=environment, capture_output=True, text=True
    )
    assert finished.stdout == "4.0\n", finished.stderr
    assert "NUMBA_CACHE_DIR" in finished.stderr
