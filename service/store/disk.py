"""The room on the store's disk. A store that cannot write its log stops, so some is kept free."""

import shutil
from pathlib import Path

from service.runtime.settings import MEGABYTE, Settings
from service.schemas.problems import ProblemError

# For the results of the jobs that were accepted. On a small disk it is a twentieth.
_RESERVE_BYTES = 64 * MEGABYTE


def has_room(folder: Path | None, size: int = 0) -> bool:
    """Whether so many more bytes would leave the reserve. Unseen disks are taken on trust."""
    if folder is None or not folder.is_dir():
        return True
    usage = shutil.disk_usage(folder)
    return usage.free - size >= min(_RESERVE_BYTES, usage.total // 20)


def explains(error: Exception, settings: Settings) -> bool:
    """Whether a full disk is why the store refused, or did not answer."""
    return "No space left" in str(error) or not has_room(settings.store_folder)


def full_disk(whose: str = "The store's disk") -> ProblemError:
    return ProblemError(
        "disk_full",
        f"{whose} is full. Ask the operator to free some of it. Nothing that was accepted is lost.",
        status=503,
    )
