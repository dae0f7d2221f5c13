import gzip

from tests.support.calls import refusal, result, upload

ROWS = [f"A,2020-{month:02}-28,{20 + month * 7 % 5},80" for month in range(1, 13)]
FILE = "\n".join(["firm,date,equity,debt", *ROWS]).encode()


def test_raw_multipart_and_packed_uploads_give_one_result(service):
    client = service.client
    form = client.post("/v1/datasets", files={"file": ("book.csv", FILE)}).json()
    assert (form["name"], form["rows"]) == ("book.csv", 12)
    found = [
        result(client, ("structural.calibrate", {"data": {"dataset_id": dataset}, "rate": 0}))
        for dataset in (form["id"], upload(client, FILE), upload(client, gzip.compress(FILE)))
    ]
    assert found[0] == found[1] == found[2]


def test_a_dataset_is_read_listed_and_deleted(service):
    client = service.client
    reply = client.post("/v1/datasets", params={"name": "Q4 book"}, content=FILE)
    where = reply.headers["location"]
    assert client.get(where).json() == reply.json()
    assert client.get("/v1/datasets", params={"limit": 1}).json()["datasets"] == [reply.json()]
    assert client.delete(where).status_code == 204
    assert refusal(client.get(where)) == refusal(client.delete(where)) == (404, "not_found")


def test_a_second_dataset_is_joined(service):
    equity = upload(service.client, FILE.replace(b",debt", b"").replace(b",80", b""))
    debt = upload(service.client, b"firm,date,debt\nA,2019-12-31,80\nA,2020-12-31,80")
    joined, whole = (
        result(service.client, ("structural.calibrate", {"data": data, "rate": 0}))
        for data in (
            {"dataset_id": equity, "join": [{"dataset_id": debt}]},
            {"dataset_id": upload(service.client, FILE)},
        )
    )
    assert joined["parameters"] == whole["parameters"]


def test_what_the_upload_warned_of_opens_the_warnings_of_its_results(service):
    dataset = service.client.post(
        "/v1/datasets", content=FILE.replace(b"A,", b"Soci\xe9t\xe9,")
    ).json()
    job = ("structural.calibrate", {"data": {"dataset_id": dataset["id"]}, "rate": 0})
    assert [warning["code"] for warning in dataset["warnings"]] == ["encoding_guessed"]
    assert result(service.client, job)["warnings"][:1] == dataset["warnings"]


def test_options_in_a_form_are_refused_not_ignored(service):
    reply = service.client.post("/v1/datasets", files={"file": FILE}, data={"decimal": ","})
    assert refusal(reply) == (422, "invalid_form")
    broken = {"Content-Type": "multipart/form-data"}
    reply = service.client.post("/v1/datasets", content=FILE, headers=broken)
    assert refusal(reply) == (400, "invalid_form")
