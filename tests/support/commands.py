"""The `latent-credit` command, run to its end, and the processes that it leaves."""

import json
import os
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil

from tests.support.service import START_SECONDS, cli_command, environment_with, wait_for

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "structural.csv"


def run_command(*arguments, **settings):
    """The finished process, with what it wrote as text."""
    return subprocess.run(
        cli_command(*arguments),
        env=environment_with(**settings),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=START_SECONDS,
    )


def calibrate_example(client):
    """The job that calibrates the example file, once it has succeeded."""
    dataset = client.post("/v1/datasets", content=EXAMPLE.read_bytes()).raise_for_status().json()
    body = {"data": {"dataset_id": dataset["id"]}}
    response = client.post("/v1/structural/calibrate", json=body, headers={"Prefer": "wait=100"})
    job = response.raise_for_status().json()
    assert job["status"] == "succeeded", json.dumps(job)
    return job


def family(pid):
    """A process, its descendants, and the tethers in their sessions, which have no parent."""
    process = psutil.Process(pid)
    members = [process, *process.children(recursive=True)]
    sessions = {_session(member) for member in members} - {os.getsid(0), None}
    return list({*members, *(p for p in psutil.process_iter() if _session(p) in sessions)})


def wait_gone(processes):
    wait_for(lambda: not any(map(is_alive, processes)), "every process to end", seconds=30)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _session(process):
    with suppress(OSError):
        return os.getsid(process.pid)
    return None
