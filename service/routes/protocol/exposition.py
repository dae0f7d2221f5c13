"""The store's counters, in the text format of Prometheus."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate

from prometheus_client import Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

from service.store.monitoring import Load
from service.store.scripts import BUCKETS

Counters = Mapping[tuple[str, ...], float]

_COUNTERS = {
    "ended": ("jobs_ended", "Jobs that have ended.", ["kind", "status"]),
    "failed": ("jobs_failed", "Failed jobs, by their error's code.", ["kind", "code"]),
    "reclaimed": ("tasks_reclaimed", "Tasks taken back from a lost worker.", []),
}
_MEMORY = {
    "used_memory": ("store_memory_bytes", "The memory that the store uses."),
    "maxmemory": ("store_memory_limit_bytes", "Past this, the store takes nothing new."),
}
_HISTOGRAMS = {
    "wait": ("job_wait_seconds", "From a job's submission to its first start."),
    "run": ("job_run_seconds", "From a job's first start to its end."),
}


def exposition(load: Load, counters: Counters, memory: Mapping[str, int]) -> bytes:
    return generate_latest(_Snapshot(load, counters, memory))


@dataclass(frozen=True)
class _Snapshot:
    load: Load
    counters: Counters
    memory: Mapping[str, int]

    def collect(self) -> Iterator[Metric]:
        yield _by_lane("queue_depth", "Tasks that wait for a worker.", self.load.waiting)
        yield _by_lane("workers", "Warm workers that are alive.", self.load.workers)
        yield GaugeMetricFamily(_named("tasks_running"), "Claimed tasks.", self.load.running)
        for stored, size in self.memory.items():
            name, meaning = _MEMORY[stored]
            yield GaugeMetricFamily(_named(name), meaning, size)
        for stored, (name, meaning, labels) in _COUNTERS.items():
            family = CounterMetricFamily(_named(name), meaning, labels=labels)
            for (counter, *values), count in sorted(self.counters.items()):
                if counter == stored:
                    family.add_metric(values, count)
            yield family
        for stored, (name, meaning) in _HISTOGRAMS.items():
            yield self._histogram(stored, _named(name), meaning)

    def _histogram(self, stored: str, name: str, meaning: str) -> Metric:
        family = HistogramMetricFamily(name, meaning, labels=["kind"])
        bounds = [*(str(float(bound)) for bound in BUCKETS), "+Inf"]
        for kind in sorted({labels[1] for labels in self.counters if labels[0] == stored}):
            counts = (self.counters.get((stored, kind, str(k + 1)), 0) for k in range(len(bounds)))
            buckets = list(zip(bounds, accumulate(counts), strict=True))
            family.add_metric([kind], buckets, self.counters[stored, kind, "sum"])
        return family


def _by_lane(name: str, meaning: str, counts: Mapping) -> Metric:
    family = GaugeMetricFamily(_named(name), meaning, labels=["lane"])
    for lane, count in counts.items():
        family.add_metric([lane], count)
    return family


def _named(name: str) -> str:
    return f"latent_credit_{name}"
