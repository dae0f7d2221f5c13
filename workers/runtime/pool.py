"""The Celery app, and the pool of processes that serves one lane.

A message only says that a task waits. The task's claim, lease and result are in the job's own
record, so Celery needs no result backend, no late acknowledgement and no remote control.
"""

import logging
import os
import sys
import time
import warnings
from multiprocessing.connection import Connection
from typing import Any

from billiard.util import get_logger as pool_logger
from celery import Celery, bootsteps, signals
from celery.exceptions import SecurityWarning
from celery.platforms import set_pdeathsig
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown
from kombu import Queue

from service.runtime.logs import configure_logging
from service.runtime.settings import Settings
from service.store.keys import LANES, Lane, queue
from service.store.scripts import TASK_NAME
from workers.handlers.registry import warm_up
from workers.runtime.broker import broker_settings
from workers.runtime.tasks import take_task

# Fork is unsafe on macOS. Elsewhere it gives each process the loaded engines at no cost.
START_METHOD = "spawn" if sys.platform == "darwin" else "fork"

_LANE_OF_QUEUE = {queue(lane): lane for lane in LANES}
_RECONNECT_SECONDS = 0.5
_MAINTAIN_SECONDS = 0.2
# A process that a large job has grown past this is replaced, which returns its memory.
_RECYCLE_KILOBYTES = 2**20
# Celery's own limit is for a task so stuck that even its guard cannot end it.
_HARD_LIMIT_MARGIN_SECONDS = 30
# After a task, a process listens this long for the next message itself.
_LISTEN_SECONDS = 0.1
# It then returns to Celery, which alone replaces it if it has grown, or stops it.
_STREAK_SECONDS = 0.5

# Celery would rank another application's variables, and its Django project, above our settings.
for _variable in [name for name in os.environ if name.startswith("CELERY_")]:
    del os.environ[_variable]
app = Celery("latent-credit", fixups=[])


@app.task(name=TASK_NAME, bind=True)
def work(task: Any) -> None:
    """Takes a task, and those that follow it closely, each of which saves a trip through Celery."""
    lane, worker = _LANE_OF_QUEUE[task.request.delivery_info["routing_key"]], _worker_name(task)
    deadline, busy = time.monotonic() + _STREAK_SECONDS, take_task(lane, worker)
    while busy and time.monotonic() < deadline:
        busy = take_task(lane, worker, _LISTEN_SECONDS)


def run_pool(lane: Lane, worker: str, processes: int, ready: Connection) -> None:
    """Serves a lane until SIGTERM. It writes to `ready` once it takes messages."""
    set_pdeathsig("SIGKILL")
    # Logs go to stderr. Celery's plain-text remarks on stdout would be mixed in with them.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    # Celery's advice against root names a --uid option that our command does not have.
    warnings.simplefilter("ignore", SecurityWarning)
    app.conf.update(_configuration(Settings(), lane))
    app.steps["worker"].add(_FreeLostSlots)
    signals.worker_ready.connect(lambda **_: ready.send_bytes(b"ready"), weak=False)
    app.Worker(
        hostname=f"{lane}@{worker}",
        concurrency=processes,
        consumer_cls=_PersistentConsumer,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _configuration(settings: Settings, lane: Lane) -> dict[str, Any]:
    return {
        **broker_settings(str(settings.redis_url)),
        "broker_channel_error_retry": True,
        # With no ledger of messages and no declared queue, consuming writes nothing: it costs no
        # flush to disk, and goes on when the store is full.
        "broker_transport_options": {
            "ack_emulation": False,
            "priority_steps": [0],
            "socket_timeout": 10,
            "socket_connect_timeout": 2,
        },
        "task_queues": [Queue(queue(lane), no_declare=True)],
        "task_default_queue": queue(lane),
        "accept_content": ["json"],
        "task_ignore_result": True,
        "task_time_limit": settings.max_job_seconds + _HARD_LIMIT_MARGIN_SECONDS,
        "worker_disable_prefetch": True,
        "worker_enable_prefetch_count_reduction": False,
        "worker_enable_remote_control": False,
        "worker_lost_wait": _MAINTAIN_SECONDS / 2,
        "worker_max_memory_per_child": _RECYCLE_KILOBYTES,
        "worker_pool_start_method": START_METHOD,
        "worker_proc_alive_timeout": 600,
        "worker_redirect_stdouts": False,
    }


def _worker_name(task: Any) -> str:
    return str(task.request.hostname.partition("@")[2])


@signals.setup_logging.connect
def _use_our_logging(**_: Any) -> None:
    configure_logging(Settings().log_level)
    # It tells of a process that died, and would do so in plain text.
    pool_logger().propagate = True
    pool_logger().setLevel(logging.WARNING)


@signals.worker_process_init.connect
def _warm_a_spawned_process(**_: Any) -> None:
    warm_up()


class _PersistentConsumer(Consumer):
    """Celery's own back-off grows to 30 s, which an outage would add to every waiting job."""

    def ensure_connected(self, connection: Any) -> Any:
        return connection.ensure_connection(
            interval_start=_RECONNECT_SECONDS,
            interval_step=0,
            interval_max=_RECONNECT_SECONDS,
            callback=maybe_shutdown,
        )


class _FreeLostSlots(bootsteps.StartStopStep):
    """Celery looks only every 5 s for the task of a dead process, and holds its slot till then."""

    requires = ("celery.worker.components:Pool",)

    def register_with_event_loop(self, worker: Any, hub: Any) -> None:
        hub.call_repeatedly(_MAINTAIN_SECONDS, worker.pool.maintain_pool)
