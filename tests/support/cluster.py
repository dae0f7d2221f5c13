"""The three roles as separate processes, for the tests and the soak that kill them."""

from contextlib import ExitStack, suppress

import psutil

from tests.support.service import Api, Store, Worker


class Cluster:
    def __init__(self, server="embedded", workers=1, **settings):
        self.store = Store(server)
        self.worker = Worker(self.store.url, workers, **settings)
        self.api = Api(self.store.url, **settings)
        self.client = self.api.client
        self.parts = (self.store, self.worker, self.api)
        self._resources = ExitStack()

    def revive(self):
        """Starts whichever part is not running, and waits until jobs can run."""
        for part in self.parts:
            if part.child is None or part.child.exit_status() is not None:
                if part.child is not None:
                    part.kill()
                part.start()
        self.api.wait_ready()

    def pool_processes(self):
        """The processes that run tasks."""
        found = []
        for pool in psutil.Process(self.worker.pid).children():
            with suppress(psutil.NoSuchProcess):
                found += pool.children()
        return found

    def kill_pool_processes(self):
        for process in self.pool_processes():
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def kill_everything(self):
        for part in self.parts:
            part.kill()

    def __enter__(self):
        with ExitStack() as stack:
            for part in self.parts:
                stack.callback(part.close)
            self.revive()
            self._resources = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._resources.close()
