"""The commands and their options. Each imports what it needs, so that all of them start quickly."""

import io
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import typer

from service.cli.environment import (
    MAX_DEFAULT_WORKERS,
    default_workers,
    load_settings,
    require_redis_url,
)
from service.cli.errors import CommandError, one_line
from service.cli.options import Reading, option, url_option
from service.cli.stored import calibrations, datasets, jobs
from service.runtime.startup import loading
from service.runtime.version import __version__

WARNED = 3
INTERRUPTED = 128 + signal.SIGINT
DATA_DIR = Path(".latent-credit")

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.add_typer(datasets.app, name="datasets")
app.add_typer(jobs.app, name="jobs")
app.add_typer(calibrations.app, name="calibrations")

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
DataDir = Annotated[Path, typer.Option(help="Where the embedded store keeps jobs and datasets.")]
AllowUnauthenticated = Annotated[
    bool,
    typer.Option("--allow-unauthenticated", help="Serve beyond loopback with no API keys."),
]


def main() -> None:
    """The entry point of `latent-credit`."""
    # A name that the terminal's encoding lacks must not cost the user a result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        sys.exit(app(sys.argv[1:] or ["--help"], prog_name="latent-credit", standalone_mode=False))
    except CommandError as error:
        _tell(one_line(f"Error: {error}"))
        sys.exit(1)
    except typer.TyperException as error:
        _tell(one_line(f"Error: {error.format_message()} (see --help)"))
        sys.exit(error.exit_code)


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
    data_dir: DataDir = DATA_DIR,
    allow_unauthenticated: AllowUnauthenticated = False,
) -> None:
    """Run the store, the workers and the API under one supervisor."""
    from service.cli.supervisor import supervised_service
    from service.runtime.logs import configure_logging

    settings = load_settings(allow_unauthenticated=allow_unauthenticated)
    configure_logging(settings.log_level)
    _interrupt_on_signals()
    service = supervised_service(
        settings,
        host=host,
        port=port,
        workers=workers or default_workers(),
        data_dir=data_dir,
        tell=_tell,
        output=sys.stderr.buffer,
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
    from service.runtime.processes import python_command, python_environment

    require_redis_url(load_settings(), "worker")
    command = python_command("workers", "--processes", workers or default_workers())
    os.execve(command[0], command, python_environment(os.environ))


@app.command()
def repair(
    data_dir: DataDir = DATA_DIR,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be lost, and change nothing.")
    ] = False,
) -> None:
    """Cut the embedded store's damaged log back to its sound part, and say what is lost."""
    from service.cli.repair import repair_store

    print(repair_store(data_dir, load_settings().store_max_bytes, dry_run=dry_run))


@app.command()
def run(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="Such as structural.")],
    operation: Annotated[
        str,
        typer.Argument(
            metavar="OPERATION", help="calibrate, evaluate, simulate, batch, study or backtest."
        ),
    ],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="The data; - for stdin.")
    ] = None,
    assignments: Annotated[
        list[str] | None,
        option("--set", "KEY=VALUE", "A field of the request, such as data.where.firm=JPM."),
    ] = None,
    request: Annotated[
        Path | None, option("--request", "FILE.json", "The request to start from; - for stdin.")
    ] = None,
    reading: Reading = None,
    joins: Annotated[
        list[Path] | None, option("--join", "FILE", "A file whose columns are joined to the data.")
    ] = None,
    attachments: Annotated[
        list[str] | None,
        option("--file", "FIELD=FILE", "A file for another field, such as portfolio=loans.csv."),
    ] = None,
    url: Annotated[str | None, url_option("a temporary one")] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the job as the API gives it.")
    ] = False,
    report: Annotated[Path | None, option("--report", "FILE.html", "Save the report.")] = None,
    workbook: Annotated[
        Path | None, option("--workbook", "FILE.xlsx", "Save the result as a workbook.")
    ] = None,
    tables: Annotated[
        list[str] | None, option("--table", "NAME=FILE.csv", "Save a table of the result.")
    ] = None,
    keep: Annotated[bool, typer.Option("--keep", help="Keep the job from expiring.")] = False,
    keep_as: Annotated[
        str | None, option("--keep-as", "NAME", "Keep it as this calibration's next version.")
    ] = None,
    fail_on: Annotated[
        Literal["caution", "unreliable"] | None,
        typer.Option(help=f"Exit with {WARNED} if a warning is this severe, or more."),
    ] = None,
) -> None:
    """Upload a file, run a job and print its result."""
    with loading():
        from service.cli.run.assignments import split_pair
        from service.cli.run.job import Keeping, run_job
        from service.cli.run.saving import plan_downloads
        from service.cli.run.submission import build_submission

    pairs = (split_pair("--file", pair, "FIELD=FILE") for pair in attachments or ())
    attached = [(field, Path(path).expanduser()) for field, path in pairs]
    inputs = [file, request, *(joins or ()), *(path for _, path in attached)]
    downloads = plan_downloads(report, workbook, tables or (), inputs)
    submission = build_submission(
        model,
        operation,
        file=file,
        request=request,
        assignments=assignments or (),
        reading=reading or (),
        joins=joins or (),
        attachments=attached,
    )
    _interrupt_on_signals()
    try:
        warnings = run_job(submission, downloads, Keeping(keep, keep_as), url=url, as_json=as_json)
    except KeyboardInterrupt as interrupt:
        _tell(str(interrupt) or "Interrupted.")
        raise typer.Exit(INTERRUPTED) from None
    failing = (fail_on, "unreliable") if fail_on else ()
    if codes := [warning["code"] for warning in warnings if warning.get("severity") in failing]:
        _tell(f"Failing on the warnings {', '.join(dict.fromkeys(codes))}.")
        raise typer.Exit(WARNED)


def _interrupt_on_signals() -> None:
    """Makes every request to stop unwind the stack, as Ctrl-C does."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Under nohup a closed terminal is to be ignored.
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)


def _tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
