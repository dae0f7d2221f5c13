"""The store's URL as Celery's settings. Celery reads a URL otherwise than redis-py does."""

import ssl
from typing import Any
from urllib.parse import quote

from redis.connection import SSLConnection, parse_url


def broker_settings(redis_url: str) -> dict[str, Any]:
    found = parse_url(redis_url)
    user, password = (quote(found.get(part, ""), safe="") for part in ("username", "password"))
    login = f"{user}:{password}@" if user or password else ""
    database = found.get("db", 0)
    if "path" in found:
        return {"broker_url": f"redis+socket://{login}{found['path']}?virtual_host={database}"}
    host = f"[{found['host']}]" if ":" in found["host"] else found["host"]
    settings = {"broker_url": f"redis://{login}{host}:{found.get('port', 6379)}/{database}"}
    if found.get("connection_class") is not SSLConnection:
        return settings
    # Unlike redis-py, Celery checks no certificate unless it is told to.
    tls = {name: value for name, value in found.items() if name.startswith("ssl_")}
    return settings | {"broker_use_ssl": {"ssl_cert_reqs": ssl.CERT_REQUIRED} | tls}
