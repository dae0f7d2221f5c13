"""`latent-credit jobs`."""

from typing import Annotated

import typer

from service.cli.options import Limit, Url, option
from service.cli.stored.calls import answer, print_answer, print_list

app = typer.Typer(help="Find, trace, keep and forget jobs.")

Id = Annotated[str, typer.Argument(metavar="JOB", help="The job's id.")]


@app.command("list")
def list_jobs(
    label: Annotated[str | None, option("--label", "TEXT", "Only those with this label.")] = None,
    kind: Annotated[str | None, option("--kind", "KIND", "Such as structural.batch.")] = None,
    status: Annotated[str | None, option("--status", "STATUS", "Such as failed.")] = None,
    since: Annotated[str | None, option("--since", "TIME", "A date or a time, in UTC.")] = None,
    until: Annotated[str | None, option("--until", "TIME", "A date or a time, in UTC.")] = None,
    limit: Limit = 50,
    url: Url = None,
) -> None:
    """Print your jobs, newest first, as lines of JSON. Their results are left out."""
    print_list(url, "jobs", limit, label=label, kind=kind, status=status, since=since, until=until)


@app.command()
def show(job: Id, url: Url = None) -> None:
    """Print a job, with its sources and its result, as JSON."""
    print_answer(url, "GET", "jobs", job)


@app.command()
def request(job: Id, url: Url = None) -> None:
    """Print a job's request, which `run --request` takes."""
    print_answer(url, "GET", "jobs", job, "request")


@app.command()
def keep(job: Id, url: Url = None) -> None:
    """Keep a job, its request and its data from expiring."""
    print_answer(url, "PUT", "jobs", job, "keep")


@app.command()
def release(job: Id, url: Url = None) -> None:
    """Let a kept job expire."""
    print_answer(url, "DELETE", "jobs", job, "keep")


@app.command()
def cancel(job: Id, url: Url = None) -> None:
    """Stop a job."""
    print_answer(url, "POST", "jobs", job, "cancel")


@app.command()
def delete(job: Id, url: Url = None) -> None:
    """Stop a job, and forget it."""
    answer(url, "DELETE", "jobs", job)
