"""Writes the sample of the format that this checkout stores. Run it last before that is released:

    python -m tests.service.store.formats.record

The sample of a released format is never written again.
"""

import base64
import json
import os
from pathlib import Path

from service.models.kinds import KINDS
from service.models.registry import MODELS
from service.store.keys import PREFIX
from service.store.records import FORMAT
from tests.support.calls import WAIT, ended, post, submit, upload
from tests.support.service import Api, Store, Worker
from workers.runtime.tasks import take_task

CENTURY = 100 * 365 * 86_400
NAME = f"format-{FORMAT}"
# Keys that say what the processes are doing, and hold nothing of a user's.
PASSING = ("bell", "metrics", "workers")
ROWS = [
    f"{firm},{2020 + month // 12}-{month % 12 + 1:02}-28,{20 + month * ord(firm) % 7},80,0.03"
    for firm in "ABCD"
    for month in range(13)
]


def as_file(rows):
    return "\n".join(["firm,date,equity,debt,rate", *rows]).encode()


def example(kind, **fields):
    return kind, KINDS[kind].contract.example | fields


def batch(dataset):
    return "structural.batch", {"calibrate": {"data": {"dataset_id": dataset}}, "group_by": "firm"}


def store_ended(client, dataset):
    """Stores ended jobs of each model, and things that are appended, kept and deleted.

    Gives the paths that show them, and the id of a deleted dataset that a calibration holds.
    """

    def run(job):
        answer = post(client, job, WAIT).json()
        assert answer["status"] == "succeeded", answer
        return answer["id"]

    restated = as_file(["D,2021-01-28,25.5,80,0.03", "D,2021-02-28,24,80,0.03"])
    appended = client.post(f"/v1/datasets/{dataset}/append?restated=replace", content=restated)
    later = appended.json()["id"]
    jobs = [run(example(f"{model}.calibrate", tables=[], label=NAME)) for model in MODELS]
    client.put(f"/v1/jobs/{jobs[0]}/keep").raise_for_status()

    book, calibration = run(batch(later)), f"/v1/calibrations/{NAME}"
    client.put(calibration, json={"job_id": book}).raise_for_status()
    client.put(f"{calibration}/aliases/approved", json={"version": 1, "by": "Model risk"})
    for path in (f"/v1/jobs/{book}", f"/v1/datasets/{later}"):
        client.delete(path).raise_for_status()
    paths = [f"/v1/jobs/{job}" for job in jobs] + [f"/v1/datasets/{dataset}", calibration]
    return [*paths, f"{paths[0]}/request", f"{calibration}/request"], later


def store_waiting(client, dataset, deleted):
    """A half-done batch, and queued jobs of each sort. Gives their ids."""
    half_done = submit(client, batch(dataset))
    for _ in range(2):
        assert take_task("piece", "recorder")
    approved = {"parameters": {"calibration": NAME, "alias": "approved"}}
    night = {"evaluate": approved | {"data": {"dataset_id": deleted}}, "group_by": "firm"}
    queued = [
        ("structural.batch", night),
        *map(example, ("structural.calibrate", "structural.backtest")),
        example("structural.study", replications=4, seed=None),
        *(example(f"{model}.evaluate") for model in MODELS),
    ]
    return [half_done, *(submit(client, job) for job in queued)]


def dump(store):
    def text(value):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return {"base64": base64.b64encode(value).decode()}

    readers = {
        "string": lambda name: text(store.get(name)),
        "hash": lambda name: {text(k): text(v) for k, v in store.hgetall(name).items()},
        "set": lambda name: sorted(map(text, store.smembers(name))),
        "zset": lambda name: {
            text(k): int(v) for k, v in store.zrange(name, 0, -1, withscores=True)
        },
    }
    keys = {}
    for name in sorted(map(text, store.scan_iter())):
        if not name.removeprefix(PREFIX).startswith(PASSING):
            kind = text(store.type(name))
            keys[name] = [kind, readers[kind](name)]
    return keys


def numbers_of(result):
    """What a later release must give too. Its wording may change."""
    summary = {name: x for name, x in result["summary"].items() if isinstance(x, int | float)}
    numbers = {"estimates": result["estimates"], "summary": summary}
    if volatilities := result["tables"].get("fits", {}).get("volatility"):
        numbers["fits"] = {"volatility": volatilities}
    return numbers | {"input_sha256": result["provenance"]["input_sha256"]}


def main():
    lasting = {"job_ttl_seconds": CENTURY, "dataset_ttl_seconds": CENTURY}
    with Store() as store, Api(store.url, **lasting) as api:
        os.environ["LATENT_CREDIT_REDIS_URL"] = store.url
        client = api.client
        dataset = upload(client, as_file(ROWS))
        with Worker(store.url):
            paths, deleted = store_ended(client, dataset)
        waiting = store_waiting(client, dataset, deleted)
        sample = {"keys": dump(store.redis), "replies": {p: client.get(p).json() for p in paths}}
        with Worker(store.url):
            sample["results"] = {job: numbers_of(ended(client, job)["result"]) for job in waiting}
    # A line for each entry, so that the file can be searched.
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(
            f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in entries.items()
        )
        + "\n }"
        for part, entries in sample.items()
    )
    Path(__file__).with_name(f"{FORMAT}.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")


if __name__ == "__main__":
    main()
