"""Runs a block of the manual as its reader would."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.commands import ROOT
from tests.support.service import environment_with


def run_block(block, url, folder, program=("bash", "-euo", "pipefail", "-c"), **variables):
    for name, target in (("examples", ROOT / "examples"), (".venv", sys.prefix)):
        if not (folder / name).exists():
            (folder / name).symlink_to(target)
    environment = environment_with(url=url) | variables
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    command = [*program, block.replace("http://127.0.0.1:8000", url)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
