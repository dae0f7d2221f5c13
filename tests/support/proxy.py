"""A real nginx on loopback, with a configuration of the test's own."""

import shutil
import socket

import pytest

from tests.support.service import Process

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
needs_nginx = pytest.mark.skipif(not NGINX, reason="nginx is not installed")


class Proxy(Process):
    def __init__(self, port, location):
        super().__init__()
        self.port = port
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {self.folder}/{kind};" for kind in kinds)
        configuration = self.folder / "nginx.conf"
        configuration.write_text(
            f"daemon off; master_process off; pid {self.folder}/pid; events {{}}"
            f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; {location} }} }}"
        )
        self.command = [NGINX, "-e", "stderr", "-p", str(self.folder), "-c", str(configuration)]

    def wait_started(self):
        self.wait_until(self._listens, "the proxy's port")

    def _listens(self):
        with socket.socket() as connection:
            return connection.connect_ex(("127.0.0.1", self.port)) == 0
