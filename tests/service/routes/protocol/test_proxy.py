import re

import httpx
import pytest

from tests.support.calls import QUICK, WAIT, post, refusal
from tests.support.commands import ROOT
from tests.support.proxy import Proxy, needs_nginx
from tests.support.service import Api, free_port


def test_a_prefix_is_no_way_around_the_keys(service):
    public = "https://Risk.example:443/credit/"
    with Api(service.redis_url, public_url=public, api_keys="ann:k") as api:
        for path in ("/v1/jobs", "/credit/v1/jobs", "/credit/metrics"):
            assert refusal(api.client.get(path)) == (401, "unauthorized")
            assert api.client.get(path, headers={"Authorization": "Bearer k"}).status_code == 200
        assert api.client.get("/credit/credit/v1/jobs").status_code == 404


def test_a_foreign_origin_is_told_of_the_setting(service):
    reply = post(service.client, QUICK, {"Origin": "https://risk.example"})
    assert "LATENT_CREDIT_PUBLIC_URL" in reply.json()["detail"]


@pytest.mark.slow
@needs_nginx
@pytest.mark.parametrize("strips", [True, False], ids=["prefix taken off", "prefix passed on"])
def test_everything_stays_under_the_prefix_of_the_documented_nginx(service, strips):
    (location,) = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.S)
    port = free_port()
    origin = f"http://127.0.0.1:{port}"
    with (
        Api(service.redis_url, public_url=f"{origin}/credit") as api,
        Proxy(port, location.replace("http://127.0.0.1:8000/", api.url + "/" * strips)),
        httpx.Client(base_url=f"{origin}/credit", trust_env=False, timeout=120) as client,
    ):
        job = post(client, QUICK, WAIT | {"Origin": origin})
        assert client.get(origin + job.headers["location"]).json() == job.json()
        assert '"succeeded"' in client.get(f"/v1/jobs/{job.json()['id']}/events").text
        dataset = client.post("/v1/datasets", content=b"a,b\n" + b"1,2\n" * 500_000)
        assert client.get(origin + dataset.headers["location"]).json()["rows"] == 500_000
        links = re.findall(r"""(?:src=|href=|url: )["'](/[^"']*)""", client.get("/docs").text)
        assert len(links) >= 4
        assert {client.get(origin + link).status_code for link in links} == {200}
        assert client.get("/openapi.json").json()["servers"] == [{"url": "/credit"}]
        assert client.get("/").text == service.client.get("/").text
        foreign = post(client, QUICK, {"Origin": "https://elsewhere.example"})
        assert refusal(foreign) == (403, "foreign_origin")
