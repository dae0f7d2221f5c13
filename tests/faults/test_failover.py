import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import pytest

from tests.support.calls import QUICK, SLOW, ended, result, submit, under_way
from tests.support.runs import run
from tests.support.service import Api, Store, Worker, wait_for

pytestmark = pytest.mark.slow


def address(store):
    return "127.0.0.1", urlsplit(store.url).port


@contextmanager
def endpoint(store):
    """Stands for a name in DNS: new connections go to `target`, and old ones stay as they are."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError), socket.create_connection(address(server.target)) as far:
                other = {self.request: far, far: self.request}
                while True:
                    for side in select.select(other, [], [])[0]:
                        if not (data := side.recv(2**16)):
                            return
                        other[side].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as server:
        server.target, server.daemon_threads = store, True
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_after_a_failover_all_reconnect_and_the_result_in_hand_is_saved():
    with Store("redis-server") as old, Store("redis-server") as new, endpoint(old) as name:
        old.redis.config_set("repl-diskless-sync-delay", 0)
        new.redis.replicaof(*address(old))
        wait_for(lambda: new.redis.info()["master_link_status"] == "up", "the replica")
        url = f"redis://127.0.0.1:{name.server_address[1]}/0"
        with Api(url) as api, Worker(url, lease_seconds=60) as worker:
            api.wait_ready()
            job = submit(api.client, SLOW)
            under_way(api.client, job)
            old.redis.execute_command("FAILOVER")
            wait_for(lambda: new.redis.info()["role"] == "master", "the failover")
            # The name follows only after the worker has its result, and has been refused.
            wait_for(lambda: "refuses or does not answer" in worker.log, "a refusal")
            expected = run(*SLOW)
            name.target = new

            found = ended(api.client, job)
            assert (found["attempts"], found["result"]) == (1, expected)
            assert result(api.client, QUICK) == run(*QUICK)
            wait_for(
                lambda: new.redis.pubsub_numsub("latent-credit:events")[0][1], "the subscription"
            )
