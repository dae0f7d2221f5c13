"""The client as a user has it: its types, its own install, and its notebook."""

import subprocess
import sys
import venv

import pytest

from tests.support.commands import EXAMPLE, ROOT
from tests.support.service import environment_with

pytestmark = pytest.mark.slow

TYPED = """
from latent_credit import AsyncClient, Client

fit = Client().structural.calibrate("a.csv", rate=0.03, where={"firm": "A"})
Client().structural.batch.submit("a.csv", window={"months": 12}).wait().summary["fits"]
Client().structural.evaluate("a.csv", parameters=fit).save_report("a.html").exists()
Client().structural.calibrate("a.csv", rat=0.03)  # wrong
Client().structural.calibrate("a.csv", method="best")  # wrong
Client().structural.batch.submit("a.csv", window={"month": 12})  # wrong


async def main() -> None:
    job = await AsyncClient().structural.calibrate.submit("a.csv")
    (await job.wait()).summary
    job.wait().summary  # wrong
"""


def test_its_generated_types_are_those_of_the_openapi_document():
    from scripts.client_types import FOLDER, generate

    stale = [name for name, text in generate().items() if (FOLDER / name).read_text() != text]
    assert stale == [], "run make openapi"


def test_mypy_checks_the_options(tmp_path):
    (tmp_path / "use.py").write_text(TYPED)
    command = [sys.executable, "-m", "mypy", "--follow-imports", "silent", "use.py"]
    environment = environment_with() | {"MYPYPATH": str(ROOT / "client"), "PYTHONPATH": ""}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    flagged = {int(line.split(":")[1]) for line in run.stdout.splitlines() if ": error:" in line}
    assert flagged == {n + 1 for n, line in enumerate(TYPED.splitlines()) if "# wrong" in line}, (
        run.stdout
    )


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_installs_and_runs_with_httpx_alone(source, service, tmp_path):
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "build", "--wheel", "-o", tmp_path, ROOT / "client"], check=True
        )
        (target,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        target = f"git+{ROOT.resolve().as_uri()}#subdirectory=client"
    else:
        pytest.skip("this is not a git checkout")
    venv.create(tmp_path / "environment", with_pip=True)
    environment = environment_with(url=service.url) | {"PYTHONPATH": ""}

    def python(*arguments):
        command = [tmp_path / "environment/bin/python", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    python("-m", "pip", "install", target)
    installed = python("-m", "pip", "freeze").lower()
    assert not [name for name in ("numpy", "numba", "fastapi", "celery") if name in installed]
    use = f"import latent_credit as c; print(c.Client().structural.calibrate({str(EXAMPLE)!r}))"
    assert "volatility" in python("-c", use)


def test_the_example_notebook_runs_and_shows_a_report(service, monkeypatch):
    import nbformat
    from nbclient import execute

    monkeypatch.setenv("LATENT_CREDIT_URL", service.url)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "client"))
    notebook = execute(nbformat.read(ROOT / "examples/client.ipynb", 4), cwd=ROOT / "examples")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("&lt;figure" in output.get("data", {}).get("text/html", "") for output in outputs)
