"""Names on their way to a barrier, and what the error of the estimates does to their fate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.models.correlated_diffusion.requests import CorrelatedDiffusionEvaluate
from service.schemas.notices import Notice
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress
from workers.engines.common.estimation.bands import Band, Uncertainty
from workers.engines.common.losses.distribution import stressed_probabilities
from workers.engines.correlated_diffusion.layout import named_parameters, process_like, values_of
from workers.engines.correlated_diffusion.passage import passage_probabilities
from workers.engines.correlated_diffusion.process import Process
from workers.handlers.common.bands import uncertainty_of


@dataclass(frozen=True)
class Approach:
    """`starts` and `barrier` are states of the process, which is that of these names."""

    request: CorrelatedDiffusionEvaluate
    process: Process
    names: list[str]
    starts: Vector
    barrier: float
    progress: Progress

    def falling(self, process: Process) -> tuple[Process, Vector, float]:
        """The process, the starts and the barrier of series that fall to it."""
        if self.request.barrier_side == "above":
            return process.mirrored(), -self.starts, -self.barrier
        return process, self.starts, self.barrier

    def band(self, horizons: Vector, probabilities: Matrix) -> Band:
        """(name, horizon)"""
        return self._uncertainty.band(
            lambda values: self._rough(values, horizons), around=probabilities, owners=self.names
        )

    def mean_band(self, probability: float) -> Band:
        """That of the names' mean probability at `horizon`."""
        horizon = np.array([self.request.horizon], dtype=float)
        return self._uncertainty.band_of_mean(
            lambda values: self._rough(values, horizon), probability, self.names
        )

    def loss_extremes(self, severities: Vector) -> list[Process]:
        """The processes at the two ends of the band of value at risk."""
        horizon, level = np.array([self.request.horizon], dtype=float), max(self.request.levels)

        def tail(values: Vector) -> Vector:
            loadings = np.sqrt(np.maximum(self._at(values).correlations, 0))
            probabilities = self._rough(values, horizon)[:, 0]
            return severities * stressed_probabilities(probabilities, loadings, level)

        return [*map(self._at, self._uncertainty.extremes(tail, owners=self.names))]

    @property
    def warnings(self) -> list[Notice]:
        given = self.request.covariance.names if self.request.covariance else []
        if "reversion_speed" not in given or "long_run_mean" in given:
            return []
        message = (
            "The covariance has no error for long_run_mean, as when it is not identified. The "
            "bands take it as known, and are too narrow. A constant_drift fit has honest bands."
        )
        return [Notice(code="bands_too_narrow", message=message)]

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        process, dynamics = self.process, self.request.parameters.dynamics
        correlations = process.correlation_range(len(self.names))
        parameters = named_parameters(process, dynamics, correlations, self.names)
        return uncertainty_of(self.request.covariance, parameters, values_of(process, dynamics))

    def _at(self, values: Vector) -> Process:
        dynamics = self.request.parameters.dynamics
        return process_like(self.process, dynamics, values)

    def _rough(self, values: Vector, horizons: Vector) -> Matrix:
        falling = self.falling(self._at(values))
        return passage_probabilities(*falling, horizons, lambda _: self.progress(0.0), True)[0]
