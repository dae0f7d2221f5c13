"""A service for one job, which leaves no process and no file behind."""

import os
import secrets
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from service.cli.environment import load_settings, variable
from service.cli.errors import CommandError
from service.cli.supervisor import supervised_service


@contextmanager
def temporary_service(workers: int, tell: Callable[[str], None]) -> Iterator[tuple[str, str]]:
    """Yields its URL and its key, which keeps the machine's other users out.

    It takes its limits from this process's environment, which it rewrites for its children.
    """
    key = secrets.token_urlsafe()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="latent-credit-")))
        os.environ.pop(variable("redis_url"), None)
        os.environ.update({variable("api_keys"): f"run:{key}", "TMPDIR": str(folder)})
        log = folder / "log"
        service = supervised_service(
            load_settings(),
            host="127.0.0.1",
            port=0,
            workers=workers,
            data_dir=folder,
            tell=tell,
            output=stack.enter_context(log.open("ab")),
            disposable=True,
        )
        try:
            url = stack.enter_context(service)
        except CommandError as error:
            raise CommandError(
                f"The temporary service did not start. {error} `latent-credit serve` shows its log."
            ) from None
        yield url, key
