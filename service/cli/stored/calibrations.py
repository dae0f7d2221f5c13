"""`latent-credit calibrations`."""

from typing import Annotated

import orjson
import typer

from service.cli.options import Limit, Url, option
from service.cli.stored.calls import answer, print_answer, print_list
from service.cli.stored.jobs import Id

app = typer.Typer(help="Keep fits under a name, approve a version, and read them back.")

Name = Annotated[str, typer.Argument(metavar="NAME", help="The calibration's name.")]
Version = Annotated[int | None, option("--version", "N", "This version, and not the latest.")]
Alias = Annotated[str | None, option("--alias", "ALIAS", "The version that this alias names.")]


@app.command()
def keep(name: Name, job: Id, url: Url = None) -> None:
    """Keep a calibration or a batch as the name's next version, and print its number."""
    print(orjson.loads(answer(url, "PUT", "calibrations", name, json={"job_id": job}))["version"])


@app.command("alias")
def set_alias(
    name: Name,
    alias: Annotated[str, typer.Argument(metavar="ALIAS", help="Such as approved.")],
    version: Annotated[int, typer.Argument(metavar="VERSION")],
    by: Annotated[str | None, option("--by", "TEXT", "Who decided it, for the record.")] = None,
    url: Url = None,
) -> None:
    """Point an alias at a version."""
    answer(url, "PUT", "calibrations", name, "aliases", alias, json={"version": version, "by": by})


@app.command("list")
def list_calibrations(limit: Limit = 50, url: Url = None) -> None:
    """Print your calibrations, with their versions and aliases, as lines of JSON."""
    print_list(url, "calibrations", limit)


@app.command()
def show(name: Name, version: Version = None, alias: Alias = None, url: Url = None) -> None:
    """Print a version, with its result, as JSON."""
    print_answer(url, "GET", "calibrations", name, query={"version": version, "alias": alias})


@app.command()
def request(name: Name, version: Version = None, alias: Alias = None, url: Url = None) -> None:
    """Print a version's request, which `run --request` takes."""
    print_answer(
        url, "GET", "calibrations", name, "request", query={"version": version, "alias": alias}
    )


@app.command()
def report(name: Name, version: Version = None, alias: Alias = None, url: Url = None) -> None:
    """Print a version's report, as HTML."""
    print_answer(
        url, "GET", "calibrations", name, "report", query={"version": version, "alias": alias}
    )


@app.command()
def delete(name: Name, version: Version = None, alias: Alias = None, url: Url = None) -> None:
    """Forget a version, or remove an alias alone. With neither, forget every version."""
    answer(url, "DELETE", "calibrations", name, query={"version": version, "alias": alias})
