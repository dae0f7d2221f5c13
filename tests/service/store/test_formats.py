"""Records as each release stored them must open in this one. The samples are simulated.

A sample holds the store's `keys`, the `replies` that the release gave for them, and the `results`
that it went on to give for the jobs that were still queued.
"""

import base64
import json
from pathlib import Path

import pytest
import redis

from service.store.records import FORMAT
from tests.support.calls import ended

FOLDER = Path(__file__).parent / "formats"


def load(client, keys):
    def raw(value):
        return base64.b64decode(value["base64"]) if isinstance(value, dict) else value

    with client.pipeline() as transaction:
        for name, (kind, value) in keys.items():
            match kind:
                case "string":
                    transaction.set(name, raw(value))
                case "hash":
                    transaction.hset(name, mapping={field: raw(value[field]) for field in value})
                case "set":
                    transaction.sadd(name, *value)
                case "zset":
                    transaction.zadd(name, value)
        transaction.execute()


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_stored_records_open_whole_and_queued_jobs_still_run(service, version):
    sample = json.loads((FOLDER / f"{version}.json").read_text())
    with redis.Redis.from_url(service.redis_url) as client:
        load(client, sample["keys"])
    for path, reply in sample["replies"].items():
        found = service.client.get(path).json()
        assert {name: found[name] for name in reply} == reply
    for job, expected in sample["results"].items():
        found = ended(service.client, job)["result"]
        volatility = found["parameters"] or found["tables"]["fits"]
        assert volatility["volatility"] == pytest.approx(expected, rel=1e-6)
