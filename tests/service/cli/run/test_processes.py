"""`latent-credit run` as a process: its terminal, its signals and its temporary service."""

import json
import os
import pty
import re
import signal
import subprocess
from contextlib import suppress

import psutil
import pytest

from service.models.kinds import KINDS
from tests.support.commands import EXAMPLE, family, wait_gone
from tests.support.service import START_SECONDS, cli_command, environment_with, wait_for

SIMULATION = KINDS["structural.simulate"].contract.example | {"steps": 5000}
LONG_STUDY = "structural", "study", "--set", f"simulate={json.dumps(SIMULATION)}"
LONG_STUDY += "--set", "replications=5000"


@pytest.fixture
def start():
    started = []

    def popen(*arguments, environment, stderr=subprocess.PIPE):
        command = cli_command("run", *arguments)
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": stderr}
        started.append(subprocess.Popen(command, env=environment, text=True, **options))
        return started[-1]

    yield popen
    for process in started:
        process.kill()
        process.communicate()


def read_until(terminal, pattern):
    screen = ""
    while not (match := re.search(pattern, screen)):
        screen += os.read(terminal, 4096).decode(errors="replace")
    return match


def test_a_terminal_shows_progress_and_ctrl_c_cancels_the_job(keyed, start):
    terminal, line = pty.openpty()
    environment = environment_with(url=keyed.url, api_key=keyed.key) | {"TERM": "xterm"}
    process = start(*LONG_STUDY, "--json", environment=environment, stderr=line)
    os.close(line)
    try:
        read_until(terminal, r"Running .*\d%")
        process.send_signal(signal.SIGINT)
        job_id = read_until(terminal, r"Job (\w+) is cancelled")[1]
        assert process.communicate(timeout=START_SECONDS)[0] == ""
    finally:
        os.close(terminal)
    assert process.returncode == 130
    assert keyed.client.get(f"/v1/jobs/{job_id}").json()["status"] == "cancelled"


def test_with_no_url_it_runs_the_job_and_leaves_nothing_behind(start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Neither of these is for the temporary service.
    environment = environment_with(redis_url=f"unix://{tmp_path}/absent", api_keys="ann:secret")
    environment["TMPDIR"] = str(tmp_path)
    process = start("structural", "calibrate", EXAMPLE, "--json", environment=environment)
    seen = set()

    def has_ended():
        with suppress(psutil.NoSuchProcess):
            seen.update(family(process.pid))
        with suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=0.3)

    out, err = wait_for(has_ended, "the run's end", START_SECONDS, interval=0)
    assert process.returncode == 0, err
    assert json.loads(out)["result"]["fit"]["converged"]
    assert len(seen) > 4
    wait_gone(seen)
    assert list(tmp_path.iterdir()) == []


def test_sigterm_while_the_temporary_service_starts_leaves_nothing_behind(start, tmp_path):
    process = start(*LONG_STUDY, environment=environment_with() | {"TMPDIR": str(tmp_path)})
    wait_for(lambda: len(psutil.Process(process.pid).children()) == 3, "the service's processes")
    processes = family(process.pid)
    process.terminate()
    assert process.communicate(timeout=START_SECONDS) == ("", "Interrupted.\n")
    assert process.returncode == 130
    wait_gone(processes)
    assert list(tmp_path.iterdir()) == []
