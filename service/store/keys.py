"""The keys, all under one prefix. Each change of state is one Lua script, so it is atomic.

    job:ID            hash    a job's record, with its `format`, request and result
    jobs:OWNER        zset    an owner's jobs, by the microsecond of submission
    unfinished:OWNER  set     those of them that have not ended
    retry:OWNER:KEY   hash    the job and the body's digest behind an Idempotency-Key
    dataset:ID        hash    a dataset's record, with its `format`
    datasets:OWNER    zset    an owner's datasets, by the microsecond of upload
    calibration:OWNER:NAME  hash  its `format`, versions and aliases, and each change of an alias
    calibrations:OWNER  zset  "OWNER:NAME", by the microsecond of the latest version
    versions:OWNER    hash    the last version that each name has had
    holds:HOLDER      set     the records ("job:ID", "dataset:ID") that a kept job, a calibration's
                              version or an appended dataset keeps from being removed
    holders:RECORD    set     the other way round
    retained:OWNER    zset    the records that are gone from their owner's sight, and still held
    usage:OWNER       hash    what `quota` knows of an owner's bytes
    table:ID          string  the cells of a dataset, or of one job's own data; a hash if large
    readers:ID        set     unfinished jobs that keep that table alive
    tasks:ID          hash    a job's open tasks, each with its claim's token or ''
    work:ID           hash    a job's attempts and further tables; a batch's plan and rows
    waiting:LANE      zset    tasks that no worker holds
    waiting:LANE:OWNER  zset  one owner's share of them, in the order to take them
    turns:LANE        zset    owners, in the order to serve them
    bell:LANE         list    Celery's queue: each message tells a worker to claim a task
    leases            zset    claimed tasks, by when the claim lapses
    expiring          zset    "INDEX ID" by when it must leave that index
    webhooks          zset    ended jobs, by when to call their webhook next
    workers           zset    "LANE NAME" of warm workers, by when they count as gone
    metrics           hash    counters
    events            channel "ID" when a job changes, and "ID ended" when it ends

A task is "ID", or "ID/FIRST-STOP" for a piece of a batch or a study: its fits FIRST to STOP − 1.
A large value is cut into several fields of its hash, as `parts` describes.
"""

from typing import Literal

PREFIX = "latent-credit:"
EVENTS = f"{PREFIX}events"
METRICS = f"{PREFIX}metrics"

# Pieces have a lane of their own, so that a single job never waits behind a batch.
Lane = Literal["single", "piece"]
LANES: tuple[Lane, ...] = ("single", "piece")


def key(*parts: str) -> str:
    return PREFIX + ":".join(parts)


def queue(lane: Lane) -> str:
    """The name of a lane's Celery queue."""
    return key("bell", lane)
