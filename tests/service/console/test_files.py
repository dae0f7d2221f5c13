from pathlib import Path

from service.models.registry import MODELS

FOLDER = Path(__file__).parents[3] / "service" / "console"


def test_the_page_allows_only_its_own_scripts(service):
    reply = service.client.get("/")
    policy = reply.headers["content-security-policy"]
    assert reply.headers["content-type"].startswith("text/html")
    assert "default-src 'none'; script-src 'self';" in policy
    assert "unsafe" not in policy


def test_only_the_files_of_the_console_are_served(service):
    assert service.client.get("/console/main.js").text == (FOLDER / "main.js").read_text()
    for name in ("nothing.js", "..%2Fapp.py"):
        assert service.client.get(f"/console/{name}").json()["code"] == "not_found"


def test_the_console_names_no_model_and_parses_no_markup():
    source = "".join(path.read_text() for path in FOLDER.iterdir())
    assert [word for word in (*MODELS, "innerHTML", "insertAdjacentHTML") if word in source] == []
