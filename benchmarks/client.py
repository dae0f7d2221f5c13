"""What the Python client adds to a small fit, over plain httpx."""

import statistics
import time
import warnings
from collections.abc import Iterator

import httpx
import pandas as pd
from latent_credit import CautionWarning, Client

from benchmarks.rig.caller import simulated_firm
from benchmarks.rig.harness import Case, Target, require_agreement
from tests.support.service import Service

_PAIRS = 200


def cases() -> Iterator[Case]:
    columns = simulated_firm(250)
    frame = pd.DataFrame(columns).astype({"date": "datetime64[s]"}).set_index("date")
    with (
        Service() as service,
        Client(service.url) as credit,
        httpx.Client(base_url=service.url, trust_env=False) as http,
        warnings.catch_warnings(action="ignore", category=CautionWarning),
    ):

        def plain() -> float:
            body, wait = {"data": {"columns": columns}}, {"Prefer": "wait=30"}
            job = http.post("/v1/structural/calibrate", json=body, headers=wait).json()
            return job["result"]["parameters"]["volatility"]

        def ours() -> float:
            return credit.structural.calibrate(frame).parameters["volatility"]

        require_agreement("The client", ours(), plain())
        times: tuple[list[float], list[float]] = ([], [])
        # In turns, since the machine's speed drifts.
        for _ in range(_PAIRS):
            for call, taken in zip((ours, plain), times, strict=True):
                start = time.perf_counter()
                call()
                taken.append(time.perf_counter() - start)
    client, baseline = map(statistics.median, times)
    name, target = "A fit of 250 rows, from a pandas frame", Target(at_most=baseline + 0.005)
    yield Case(name, client, "s", "httpx, from ready lists", baseline, target)
