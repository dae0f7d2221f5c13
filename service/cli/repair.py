"""What is done for an embedded store that will not start: by `serve`, and by `repair`."""

import logging
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from service.cli.embedded import EmbeddedStore, embedded_store
from service.cli.errors import CommandError
from service.cli.journal import find_fault
from service.store.disk import has_room

_POLL_SECONDS = 0.05

logger = logging.getLogger(__name__)


def mend(store: EmbeddedStore) -> bool:
    """Drops a write that was cut short, if there is one. Names what only the operator can mend."""
    fault = find_fault(store.folder)
    if fault is None and not has_room(store.folder):
        raise CommandError(
            f"The disk that holds {store.folder} is full, so the store cannot run. "
            "Free some of it. Nothing that was accepted is lost."
        )
    if fault is None:
        return False
    if not fault.is_cut:
        raise CommandError(
            f"The store's log is damaged, and {len(fault.made)} jobs or datasets were made after "
            "the damage. Restore a backup, or stop the service and run "
            f"`latent-credit repair --data-dir {store.folder.parent}`, which keeps all before it."
        )
    # A full disk must not keep the store down for the sake of half a write.
    with suppress(OSError):
        fault.save(store.folder)
    fault.drop()
    logger.warning(
        "The store's log stops in the middle of a write. %s After a crash, no caller had been told "
        "that this write was accepted. If the file was cut in another way, all that followed is "
        "lost too: restore a backup.",
        fault.loss(),
    )
    return True


def repair_store(data_dir: Path, max_bytes: int, *, dry_run: bool) -> str:
    """Cuts the log back to its sound part, checks that the store loads, and says what was lost."""
    if not (data_dir / "store").is_dir():
        raise CommandError(f"{data_dir} holds no store. Name the --data-dir of `serve`.")
    with embedded_store(data_dir, max_bytes) as store:
        fault = find_fault(store.folder)
        if dry_run:
            return f"{fault.loss() if fault else 'The log is sound.'} Nothing was changed."
        said = "The log is sound."
        if fault is not None:
            try:
                said = f"{fault.loss()} Those bytes are now in {fault.save(store.folder)}."
            except OSError as error:
                raise CommandError(
                    f"Cannot save a copy of the damaged part: {error.strerror}. Nothing changed."
                ) from error
            fault.drop()
        if not _loads(store):
            raise CommandError(
                f"{said} Yet the store does not load, so its snapshot or manifest may be damaged "
                f"or missing. Restore a backup. {store.log_path} has the store's own account."
            )
        return f"{said} The store loads."


def _loads(store: EmbeddedStore) -> bool:
    with subprocess.Popen(store.command(), pass_fds=[store.lock]) as server:
        try:
            while server.poll() is None and not store.answers():
                time.sleep(_POLL_SECONDS)
            return server.poll() is None
        finally:
            server.terminate()
