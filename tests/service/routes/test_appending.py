import redis

from tests.support.calls import refusal, result, upload

HEAD = "firm,date,equity,debt"
ROWS = [
    f"{firm},2020-{month:02}-28,{20 + month * step % 5},{80 if month % 3 == 1 else ''}"
    for month in range(1, 13)
    for firm, step in (("007", 7), ("B", 3))
]


def file(rows, head=HEAD):
    return "\n".join([head, *rows]).encode()


def append(client, dataset, content, **query):
    return client.post(f"/v1/datasets/{dataset}/append", content=content, params=query)


def fit(client, dataset):
    data = {"dataset_id": dataset, "where": {"firm": "007"}}
    return result(client, ("structural.calibrate", {"data": data, "rate": 0}))


def table(client, dataset):
    return client.get(f"/v1/datasets/{dataset}/table.csv").text.splitlines()


def test_adding_days_gives_the_result_of_the_whole_file_and_stores_only_them(service):
    client = service.client
    first = dataset = upload(client, file(ROWS[:18]))
    for rows in (ROWS[16:20], ROWS[20:21], ROWS[21:], ROWS[-2:]):
        reply = append(client, dataset, file(rows)).json()
        assert reply["parent"] == dataset
        dataset = reply["id"]
    assert reply["appended"] == {"key": ["firm", "date"], "added": 0, "restated": 0, "repeated": 2}
    assert table(client, first) == [HEAD, *ROWS[:18]]
    client.delete(f"/v1/datasets/{first}")
    assert table(client, dataset) == [HEAD, *ROWS]
    assert fit(client, dataset) == fit(client, upload(client, file(ROWS)))


def test_an_appended_day_does_not_store_the_history_again(service):
    rows = [f"F{firm},2020-01-{day:02},{day},80" for day in range(1, 29) for firm in range(200)]
    parent = upload(service.client, file(rows[:-200]))
    child = append(service.client, parent, file(rows[-200:])).json()["id"]
    with redis.Redis.from_url(service.redis_url) as store:
        whole, day = (store.strlen(f"latent-credit:table:{one}") for one in (parent, child))
    assert 0 < day < whole / 15


def test_a_restated_row_is_refused_unless_it_is_to_replace_the_old_one(service):
    client = service.client
    parent, rows = upload(client, file(ROWS[:22])), [*ROWS[22:], "007,2020-03-28,19.5,"]
    refused = append(client, parent, file(rows))
    assert refusal(refused) == (409, "row_restated")
    assert "'equity' was '21', and is now '19.5'" in refused.json()["detail"]
    child = append(client, parent, file(rows), restated="replace").json()
    assert (child["appended"]["added"], child["appended"]["restated"]) == (2, 1)
    assert fit(client, child["id"]) == fit(
        client, upload(client, file([*ROWS[:4], rows[-1], *ROWS[5:]]))
    )


def test_a_days_file_is_read_as_the_dataset_was(service):
    client = service.client
    parent = upload(client, b"date;equity\n30/01/2020;1,5\n31/01/2020;1,25")
    child = append(client, parent, b"Equity;date\n1,125;03/02/2020").json()["id"]
    assert table(client, child)[-1] == "2020-02-03,1.125"


def test_rows_are_told_apart_by_the_label_that_they_need(service):
    client, head = service.client, "date,tenor,spread"
    rows = [f"2020-01-0{day},{tenor},{50.5 + day}" for day in (1, 2, 3) for tenor in (3, 5)]
    reply = append(client, upload(client, file(rows[:5], head)), file(rows[4:], head)).json()
    assert (reply["rows"], reply["appended"]["key"]) == (6, ["date", "tenor"])


def test_other_columns_or_units_are_refused(service):
    parent = upload(service.client, b"date,rate\n2020-01-01,2%\n2020-01-02,2%")
    for content in (b"date,yield\n2020-01-03,2%", b"date,rate\n2020-01-03,0.02"):
        assert refusal(append(service.client, parent, content)) == (422, "columns_differ")


def test_a_datasets_text_stays_text_in_its_csv(service):
    dataset = upload(service.client, b"name,x\n=1+1,-2\nB,3")
    assert table(service.client, dataset) == ["name,x", "'=1+1,-2", "B,3"]
