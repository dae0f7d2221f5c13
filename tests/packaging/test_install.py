"""The project as a user installs it: in an environment of its own, outside the checkout."""

import json
import re
import shutil
import subprocess
import sys
import venv

import pytest

from tests.support.commands import EXAMPLE, ROOT, calibrate_example
from tests.support.service import HttpProcess, environment_with

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1800)]


class Installation:
    """A virtual environment with no development tools, and no way to import the checkout."""

    def __init__(self, folder):
        self.folder = folder
        self.bin = folder / "environment" / "bin"
        venv.create(self.bin.parent, with_pip=True)
        # As in the image, the compiled engines are kept apart from the code.
        self.environment = environment_with() | {"NUMBA_CACHE_DIR": str(folder / "numba")}
        self.environment.pop("PYTHONPATH", None)

    def run(self, program, *arguments):
        finished = subprocess.run(
            [self.bin / program, *arguments],
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            text=True,
        )
        assert finished.returncode == 0, finished.stderr
        return finished.stdout

    def install(self, source):
        self.run("pip", "uninstall", "--yes", "latent-credit")
        self.run("pip", "install", "--constraint", ROOT / "constraints.txt", source)
        place = self.run("python", "-c", "import service; print(service.__file__)")
        assert place.startswith(str(self.folder))
        self.run("python", "-m", "workers", "--compile")

    def compiled(self):
        return {path: path.stat().st_mtime_ns for path in self.folder.glob("numba/**/*.nbc")}


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("installed").resolve())


def wheel(folder):
    """Built from only those files that `.dockerignore` lets into the image."""
    source = folder / "source"
    source.mkdir()
    for name in re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.M):
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
        copy(ROOT / name, source / name)
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", folder, source], check=True)
    (built,) = folder.glob("*.whl")
    return built


def git_url(_):
    """The last commit, so the test fails while a change to the pages or routes is uncommitted."""
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.resolve().as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_runs_the_same_job(source, installation, service, tmp_path):
    installation.install(source(tmp_path))
    compiled = installation.compiled()
    assert compiled
    report, workbook = tmp_path / "report.html", tmp_path / "result.xlsx"

    options = "--json", "--report", report, "--workbook", workbook
    printed = installation.run("latent-credit", "run", "structural", "calibrate", EXAMPLE, *options)
    expected = calibrate_example(service.client)["result"]["parameters"]
    assert json.loads(printed)["result"]["parameters"] == pytest.approx(expected, rel=1e-9)
    assert "<figure" in report.read_text()
    assert workbook.read_bytes().startswith(b"PK")
    assert installation.compiled() == compiled

    served = HttpProcess([installation.bin / "latent-credit", "serve", "--port", "0"])
    served.command += ["--workers", "1", "--data-dir", tmp_path]
    served.environment = installation.environment
    with served:
        for path in ("/", "/docs", "/openapi.json", "/v1/models"):
            assert served.client.get(path).raise_for_status().text == service.client.get(path).text
        assets = re.findall(r'(?:src|href)="([\w/.-]+\.(?:js|css))"', served.client.get("/").text)
        assert assets
        for asset in assets:
            served.client.get(asset).raise_for_status()
