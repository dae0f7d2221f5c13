"""The options that several commands take."""

from typing import Annotated, Any

import typer

from service.cli.environment import API_KEY_VARIABLE, variable


def option(flag: str, form: str, description: str) -> Any:
    return typer.Option(flag, metavar=form, help=description)


def url_option(otherwise: str) -> Any:
    description = f"The service, whose key is in {API_KEY_VARIABLE}; else {otherwise}."
    return typer.Option("--url", metavar="URL", envvar=variable("url"), help=description)


Url = Annotated[str | None, url_option("the one on this machine's port 8000")]
Reading = Annotated[
    list[str] | None, option("--read", "KEY=VALUE", "How to read FILE, such as sheet=Prices.")
]
Limit = Annotated[int, typer.Option(min=1, help="The most entries to list.")]
