"""The API process. The supervisor runs it as a module, with the descriptor of a bound socket."""

import socket
import sys

from service.runtime.startup import loading

# For the requests in flight. An event stream may never end by itself.
DRAIN_SECONDS = 3
# Longer than a load balancer's usual 60 s, so that it never reuses a connection as we close it.
KEEP_ALIVE_SECONDS = 75


def serve_api(listener: socket.socket) -> None:
    """Answers requests until SIGTERM or SIGINT."""
    with loading():
        import uvicorn

        from service.app import create_app
        from service.cli.upgrades import WithoutUpgrades
        from service.runtime.logs import configure_logging

        app = create_app()
    configure_logging(app.state.settings.log_level)
    config = uvicorn.Config(
        app,
        http=WithoutUpgrades,
        log_config=None,
        log_level="warning",
        access_log=False,
        server_header=False,
        ws="none",
        timeout_keep_alive=KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=DRAIN_SECONDS,
    )
    uvicorn.Server(config).run(sockets=[listener])


if __name__ == "__main__":
    serve_api(socket.socket(fileno=int(sys.argv[1])))
