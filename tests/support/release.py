"""The source of the release that stored format 1, from git's history."""

import subprocess
from pathlib import Path

FORMAT_1 = "64894b5"


def export_release(folder):
    """Writes it to the folder. False if this checkout does not hold that commit."""
    command = ["git", "archive", FORMAT_1]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        return False
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return True
