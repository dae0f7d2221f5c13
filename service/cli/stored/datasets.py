"""`latent-credit datasets`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import orjson
import typer

from service.cli.options import Limit, Reading, Url, option
from service.cli.stored.calls import answer, print_answer, print_list

app = typer.Typer(help="Upload files, add rows to them, and read them back.")

Id = Annotated[str, typer.Argument(metavar="DATASET", help="The dataset's id.")]
File = Annotated[Path, typer.Argument(metavar="FILE", help="The data; - for stdin.")]
Name = Annotated[str | None, option("--name", "TEXT", "A label; by default the file's name.")]


@app.command()
def upload(file: File, name: Name = None, reading: Reading = None, url: Url = None) -> None:
    """Upload a file, and print the dataset's id."""
    _send(url, file, reading, {"name": name})


@app.command()
def append(
    dataset: Id,
    file: File,
    restated: Annotated[
        str | None, option("--restated", "replace", "Take rows that differ from the dataset's.")
    ] = None,
    key: Annotated[
        list[str] | None, option("--key", "COLUMN", "A column that tells rows apart.")
    ] = None,
    name: Name = None,
    reading: Reading = None,
    url: Url = None,
) -> None:
    """Add a file's rows to a dataset's, and print the new dataset's id."""
    _send(url, file, reading, {"name": name, "restated": restated, "key": key}, dataset, "append")


@app.command("list")
def list_datasets(limit: Limit = 50, url: Url = None) -> None:
    """Print your datasets, newest first, as lines of JSON."""
    print_list(url, "datasets", limit)


@app.command()
def show(dataset: Id, url: Url = None) -> None:
    """Print how a dataset was read, as JSON."""
    print_answer(url, "GET", "datasets", dataset)


@app.command()
def table(dataset: Id, url: Url = None) -> None:
    """Print a dataset's table, as CSV."""
    print_answer(url, "GET", "datasets", dataset, "table.csv")


@app.command()
def delete(dataset: Id, url: Url = None) -> None:
    """Forget a dataset."""
    answer(url, "DELETE", "datasets", dataset)


def _send(
    url: str | None, file: Path, reading: list[str] | None, query: dict[str, Any], *path: str
) -> None:
    from service.cli.run.assignments import split_pair
    from service.cli.run.display import warning_line
    from service.cli.run.submission import input_name, read_input

    query |= dict(split_pair("--read", pair) for pair in reading or ())
    files = {"file": (input_name(file), read_input(file))}
    dataset = orjson.loads(answer(url, "POST", "datasets", *path, query=query, files=files))
    for notice in dataset["warnings"]:
        print(warning_line(notice, input_name(file)), file=sys.stderr)
    if rows := dataset.get("appended"):
        counts = "Rows: {added:,} added, {restated:,} restated, {repeated:,} repeated."
        print(counts.format(**rows), file=sys.stderr)
    print(dataset["id"])
