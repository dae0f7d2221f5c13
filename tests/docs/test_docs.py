"""The manual is run and checked like the code."""

import re
import sys
from pathlib import Path

import pytest

from scripts import warning_codes
from service.runtime.settings import Settings
from tests.support.manual import run_block

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCKS = {
    f"{page.relative_to(ROOT)}-{number}": block
    for page in PAGES
    for number, block in enumerate(re.findall(r"^```sh\n(.*?)^```$", page.read_text(), re.M | re.S))
}


@pytest.mark.parametrize("block", BLOCKS.values(), ids=BLOCKS)
def test_each_request_in_the_docs_succeeds(service, block, tmp_path):
    run = run_block(block, service.url, tmp_path)
    assert run.returncode == 0, run.stderr
    # curl exits with 0 on a job that failed, and without --fail on a refusal.
    assert not re.search(r'"status": ?("failed"|[45]\d\d)', run.stdout), run.stdout


SCRIPTS = {
    str(page.relative_to(ROOT)): "".join(blocks)
    for page in PAGES
    if (blocks := re.findall(r"^```python\n(.*?)^```$", page.read_text(), re.M | re.S))
}


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_the_python_of_each_page_runs_from_top_to_bottom(service, script, tmp_path):
    run = run_block(script, service.url, tmp_path, (sys.executable, "-c"))
    assert run.returncode == 0, run.stderr


def test_the_list_of_warnings_is_the_declared_one():
    assert warning_codes.PAGE.read_text() == warning_codes.generate(), "run make openapi"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / path if path else page
        headings = (
            re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor and target.exists() else []
        )
        anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]
        if not target.exists() or (anchor and anchor not in anchors):
            broken.append(f"{path}#{anchor}")
    assert broken == []


@pytest.mark.parametrize("name", Settings.model_fields)
def test_the_operators_page_has_each_setting_with_its_default(name):
    page = (ROOT / "docs" / "operations.md").read_text()
    row = re.search(rf"^\| `{name.upper()}` \| (\S+)", page, re.M)
    assert row
    if default := Settings.model_fields[name].default:
        assert row[1] == str(default)
