"""What a model's handler must offer."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from workers.engines.common.control import EngineError
from workers.handlers.common.forecast import Forecast, Origin
from workers.handlers.common.outcome import Context, Outcome


class Handler(Protocol):
    """A package of functions. Each takes its own model's requests, and what `prepare` gave."""

    def calibrate(self, request: Any, inputs: Any, context: Context, /) -> Outcome: ...

    def evaluate(self, request: Any, inputs: Any | None, context: Context, /) -> Outcome: ...

    def simulate(self, request: Any, context: Context, /) -> Outcome: ...

    def forecast(self, request: Any, inputs: Any, origin: Origin, context: Context, /) -> Forecast:
        """What a backtest scores: the forecast from a calibration's fit, and the baseline's."""

    def true_values(self, simulation: Any, calibration: Any, /) -> Mapping[str, float]:
        """What a study's calibration should find, by the name of the estimate."""


class QuickHandler(Handler, Protocol):
    """That of a model with a `preparer`, whose fits are so quick that they gain from company."""

    def goes_together(self, request: Any, inputs: Any, /) -> bool:
        """Whether `together` takes this calibration or evaluation."""

    def together(
        self, requests: Sequence[Any], inputs: Sequence[Any], context: Context, /
    ) -> Iterator[Outcome | EngineError]:
        """What each of one job's requests would give or raise alone."""
