"""The commands and their options. Each imports what it needs, so that all of them start quickly."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from service.cli.errors import CommandError
from service.schemas.version import __version__

MAX_DEFAULT_WORKERS = 8

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

Host = Annotated[str, typer.Option(help="The address to listen on.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes a free one.")]
Workers = Annotated[
    int | None,
    typer.Option(
        min=1,
        help="How many single jobs run at once; as many pieces of batches run beside them.",
        show_default=f"one per core, up to {MAX_DEFAULT_WORKERS}",
    ),
]
AllowUnauthenticated = Annotated[
    bool,
    typer.Option("--allow-unauthenticated", help="Serve beyond loopback with no API keys."),
]


def main() -> None:
    """The entry point of `latent-credit`."""
    try:
        app(prog_name="latent-credit")
    except CommandError as error:
        _tell(f"Error: {error}")
        sys.exit(1)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Estimates credit-risk models whose driver cannot be seen."""


@app.command()
def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    workers: Workers = None,
    data_dir: Annotated[
        Path, typer.Option(help="Where the embedded store keeps jobs and datasets.")
    ] = Path(".latent-credit"),
    allow_unauthenticated: AllowUnauthenticated = False,
) -> None:
    """Run the store, the workers and the API under one supervisor."""
    from service.cli.environment import load_settings
    from service.cli.supervisor import supervised_service
    from service.schemas.logs import configure_logging

    settings = load_settings(allow_unauthenticated=allow_unauthenticated)
    configure_logging(settings.log_level)
    _interrupt_on_signals()
    service = supervised_service(
        settings, host=host, port=port, workers=workers or _cores(), data_dir=data_dir, tell=_tell
    )
    with suppress(KeyboardInterrupt), service as url:
        print(f"latent-credit is ready at {url}", flush=True)
        while True:
            signal.pause()


@app.command()
def api(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    allow_unauthenticated: AllowUnauthenticated = False,
) -> None:
    """Run the API alone, on the Redis that LATENT_CREDIT_REDIS_URL names."""
    from service.cli.api import serve_api
    from service.cli.environment import load_settings, require_redis_url
    from service.cli.listener import listen, local_url

    settings = load_settings(allow_unauthenticated=allow_unauthenticated)
    require_redis_url(settings, "api")
    _interrupt_on_signals()
    with suppress(KeyboardInterrupt), listen(host, port, settings) as listener:
        print(f"latent-credit is listening at {local_url(listener)}", flush=True)
        serve_api(listener)


@app.command()
def worker(workers: Workers = None) -> None:
    """Run workers alone, on the Redis that LATENT_CREDIT_REDIS_URL names."""
    from service.cli.children import python_command, python_environment
    from service.cli.environment import load_settings, require_redis_url

    require_redis_url(load_settings(), "worker")
    command = python_command("workers", "--processes", workers or _cores())
    os.execve(command[0], command, python_environment(os.environ))


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, MAX_DEFAULT_WORKERS)


def _interrupt_on_signals() -> None:
    """Makes every request to stop unwind the stack, as Ctrl-C does."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Under nohup a closed terminal is to be ignored.
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)


def _tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
