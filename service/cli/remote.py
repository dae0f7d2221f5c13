"""How a command calls a service: through the Python client, whose errors become the command's."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from service.cli.errors import CommandError
from service.client import LatentCreditError
from service.client.session import Session

# How long a service that has answered may be away, as it is during a restart.
_OUTAGE_SECONDS = 60.0


@contextmanager
def connect(url: str | None, key: str | None = None) -> Iterator[Session]:
    try:
        session = Session(url, key, retry_seconds=_OUTAGE_SECONDS, connect_seconds=0)
        with closing(session.http):
            yield session
    except LatentCreditError as error:
        raise CommandError(str(error)) from None
