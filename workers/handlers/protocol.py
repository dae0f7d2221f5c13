"""What a model's handler must offer."""

from collections.abc import Mapping
from typing import Any, Protocol

from workers.handlers.common.forecast import Forecast, Origin
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.common.steps import Steps


class Handler(Protocol):
    """A package of functions. Each takes its own model's requests, and what `prepare` gave.

    A calibration or an evaluation that takes under a millisecond gains from coming in `Steps`.
    """

    def calibrate(
        self, request: Any, inputs: Any, context: Context, /
    ) -> Outcome | Steps[Outcome]: ...

    def evaluate(
        self, request: Any, inputs: Any | None, context: Context, /
    ) -> Outcome | Steps[Outcome]: ...

    def simulate(self, request: Any, context: Context, /) -> Outcome: ...

    def forecast(self, request: Any, inputs: Any, origin: Origin, context: Context, /) -> Forecast:
        """What a backtest scores: the forecast from a calibration's fit, and the baseline's."""

    def true_values(self, simulation: Any, calibration: Any, /) -> Mapping[str, float]:
        """What a study's calibration should find, by the name of the estimate."""
