"""HTTP/1.1 that passes over an offer to change protocol, which Java's client makes by default.

httptools ends such a request at its headers, and uvicorn then loses the body. uvicorn's other
parser, h11, keeps it, but costs every request some tenths of a millisecond. So here the request is
parsed again, without its `Upgrade` header.
"""

from typing import Any

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol


class WithoutUpgrades(HttpToolsProtocol):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.parser: Any = _Parser(self)

    def offers_upgrade(self) -> bool:
        return self.parser.should_upgrade() and any(name == b"upgrade" for name, _ in self.headers)

    def on_headers_complete(self) -> None:
        if not self.offers_upgrade():
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        if not self.offers_upgrade():
            super().on_message_complete()

    def head_without_offer(self) -> bytes:
        version = self.parser.get_http_version().encode()
        lines = [b"%b %b HTTP/%b" % (self.parser.get_method(), self.url, version)]
        lines += [b"%b: %b" % header for header in self.headers if header[0] != b"upgrade"]
        return b"\r\n".join([*lines, b"", b""])


class _Parser:
    """Stands in for httptools' parser, of which it starts a new one after each offer."""

    def __init__(self, protocol: WithoutUpgrades) -> None:
        self._protocol = protocol
        self._start()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._parser, name)

    def feed_data(self, data: bytes) -> None:
        while True:
            try:
                return self._parser.feed_data(data)
            except httptools.HttpParserUpgrade as stop:
                if not self._protocol.offers_upgrade():
                    raise
                data = self._protocol.head_without_offer() + data[stop.args[0] :]
                self._start()

    def _start(self) -> None:
        self._parser = httptools.HttpRequestParser(self._protocol)
        # As uvicorn sets its own.
        self._parser.set_dangerous_leniencies(lenient_data_after_close=True)
