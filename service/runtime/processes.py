"""How one of our processes starts another."""

import os
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path


def python_command(module: str, *arguments: object) -> list[str]:
    """The command that runs one of our modules. It needs a `python_environment`."""
    return [sys.executable, "-m", module, *map(str, arguments)]


def python_environment(environment: Mapping[str, str]) -> dict[str, str]:
    """Makes Python import this copy of the project, never a `service` in the current folder."""
    root = Path(__file__).parents[2]
    result = {**environment, "PYTHONSAFEPATH": "1"}
    if root != Path(sysconfig.get_path("purelib")):
        paths = [str(root), environment.get("PYTHONPATH")]
        result["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return result
