"""How an engine speaks to its caller while it runs: progress, and refusal."""

from collections.abc import Callable

# Takes the share of the work that is done. It raises when the job is cancelled, so an engine
# calls it at least a few times a second and lets the exception pass.
Progress = Callable[[float], None]


def no_progress(done: float) -> None:
    """The `Progress` of a caller that does not watch."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The `Progress` of a step that covers `start` to `end` of the whole."""
    return lambda done: progress(start + done * (end - start))


class EngineError(Exception):
    """The data or the parameters admit no answer. The message tells the user why."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
