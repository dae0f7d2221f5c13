"""The progress bar. It is drawn on stderr, and only if that is a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from service.cli.errors import one_line


class Bar:
    """One line that tells what `run` is waiting for."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._task = progress.add_task("Starting", total=None)

    def stage(self, text: str) -> None:
        self._progress.update(self._task, description=one_line(text))

    def show_job(self, job: dict[str, Any]) -> None:
        status = job["status"].capitalize()
        self._progress.update(self._task, description=status, total=1, completed=job["progress"])

    def tell(self, message: str) -> None:
        """Writes a line that stays, above the bar."""
        self._progress.console.out(message, highlight=False)


@contextmanager
def progress_bar() -> Iterator[Bar]:
    console = Console(stderr=True)
    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_interactive,
    ) as progress:
        yield Bar(progress)
