"""What parameters make of a history of quotes: its tables, its checks and their warnings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from service.models.cds_index.inputs import CdsIndexInputs, Request
from service.schemas.notices import Notice
from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.quotes import Quotes
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.estimation.diagnostics import Diagnostics, diagnose
from workers.handlers.cds_index.outlook import default_probability
from workers.handlers.common.dates import last_date
from workers.handlers.common.diagnostics import diagnostic_tables
from workers.handlers.common.outcome import Columns, with_blanks
from workers.handlers.common.regimes import probability_columns, unseen_regimes

BASIS_POINTS = 1e4
# Four tests at this level wrongly warn of about one fit in 250.
_REJECTED = 1e-3
_PERSISTENT = 0.5
_MIN_PAIRS = 50


@dataclass(frozen=True, kw_only=True)
class History:
    """Quotes as read at given parameters. The likelihood and residuals may be unknown (None)."""

    request: Request
    inputs: CdsIndexInputs
    quotes: Quotes
    economy: Economy
    # [row, regime]
    beliefs: Matrix
    smoothed: Matrix | None = None
    # [step], NaN where it is not counted.
    residuals: Vector | None = None
    # [maturity]: the standard deviation of the pricing errors.
    deviations: Vector | None = None
    log_likelihood: float | None = None

    @cached_property
    def diagnostics(self) -> Diagnostics | None:
        return None if self.residuals is None else diagnose(self.residuals)

    @cached_property
    def baseline(self) -> float | None:
        return self.quotes.random_walk_log_likelihood()

    @cached_property
    def model_spreads(self) -> Matrix:
        index = self.quotes.index
        return index.spreads(self.beliefs @ self.economy.survival(index.maturities).T)

    @cached_property
    def spread_range(self) -> tuple[float, float]:
        """The least and the greatest spread that the parameters can produce."""
        spreads = self.quotes.index.regime_spreads(self.economy)[:, self.quotes.index.anchor]
        return spreads.min(), spreads.max()

    @property
    def unseen(self) -> list[int]:
        """The regimes, from 1, that the market never took for the likeliest."""
        return unseen_regimes(self.beliefs[~np.isnan(self.beliefs[:, 0])])

    def figures(self) -> dict[str, Any]:
        """The summary's checks of the fit."""
        reach, spreads = self.quotes.index.risk_premium_to_reach, self.quotes.anchor_spreads
        figures = {
            "as_of": last_date(self.inputs.time_column),
            "baseline_log_likelihood": self.baseline,
            "min_risk_premium": reach(self.economy, -1, spreads.max()),
            "max_risk_premium": reach(self.economy, 0, spreads.min()),
        }
        if (checks := self.diagnostics) is None:
            return figures
        return figures | {
            "residual_mean": checks.mean.value,
            "residual_std": checks.std.value,
            "normality_statistic": checks.normality.statistic,
            "normality_p_value": checks.normality.p_value,
            "autocorrelation_statistic": checks.autocorrelation.statistic,
            "autocorrelation_p_value": checks.autocorrelation.p_value,
        }

    def tables(self, **more: Any) -> dict[str, Columns]:
        """`path`, with `more` columns; the diagnostics; and for a curve, its pricing errors."""
        residuals = np.full(len(self.beliefs), np.nan)
        if self.residuals is not None:
            residuals[1:] = self.residuals
        figures = {
            **probability_columns(self.beliefs, self.smoothed),
            **more,
            "filtered_intensity": self.beliefs @ self.economy.intensities,
            "default_probability": default_probability(
                self.economy, self.beliefs, self.request.horizon
            ),
            "residual": residuals,
        }
        path = {
            **self.inputs.time_column,
            "spread": self.quotes.anchor_spreads,
            "defaults": self.quotes.defaults.astype(int),
            **{name: with_blanks(column) for name, column in figures.items()},
        }
        curve = self._curve_tables() if self.request.noisy_columns else {}
        return {"path": path, **curve, **diagnostic_tables(self.diagnostics)}

    def warnings(self) -> list[Notice]:
        """What the checks say against the model."""
        messages = {
            "loses_to_random_walk": self._lost_to_random_walk(),
            "residuals_rejected": self._rejected_residuals(),
            "persistent_pricing_errors": self._persistent_errors(),
        }
        return [Notice(code=code, message=text) for code, text in messages.items() if text]

    def _curve_tables(self) -> dict[str, Columns]:
        curve, rows = self.request.curve, len(self.beliefs)
        errors = self.quotes.spreads - self.model_spreads
        in_bp = with_blanks(errors * BASIS_POINTS)
        return {
            "pricing_errors": {
                "name": list(curve),
                "maturity": self.quotes.index.maturities,
                "observations": in_bp.count(axis=0),
                "mean_bp": in_bp.mean(axis=0),
                "root_mean_square_bp": np.ma.sqrt((in_bp**2).mean(axis=0)),
                "largest_bp": abs(in_bp).max(axis=0),
            },
            "spreads": {
                **{role: at.repeat(len(curve)) for role, at in self.inputs.time_column.items()},
                "name": list(curve) * rows,
                "spread": with_blanks(self.quotes.spreads.ravel()),
                "model_spread": with_blanks(self.model_spreads.ravel()),
                "pricing_error": with_blanks(errors.ravel()),
            },
        }

    def _lost_to_random_walk(self) -> str | None:
        if self.log_likelihood is None or self.baseline is None:
            return None
        if self.log_likelihood >= self.baseline:
            return None
        return (
            "A log-normal random walk explains these spreads better than the model: its "
            f"log-likelihood is {self.baseline:,.1f}, against {self.log_likelihood:,.1f}. "
            "Read the regimes with care. More regimes may fit better."
        )

    def _rejected_residuals(self) -> str | None:
        if (checks := self.diagnostics) is None:
            return None
        tests = {
            f"have a mean of {checks.mean.value:.2f}": checks.mean,
            f"have a standard deviation of {checks.std.value:.2f}": checks.std,
            "are not normal": checks.normality,
            "are autocorrelated": checks.autocorrelation,
        }
        if not (faults := [fault for fault, test in tests.items() if test.p_value < _REJECTED]):
            return None
        return (
            f"The residuals {', and '.join(faults)} (p < {_REJECTED:g}). The model has them "
            "independent and standard normal, and its forecasts of the spread rely on that."
        )

    def _persistent_errors(self) -> str | None:
        errors = np.where(self.quotes.noisy, self.quotes.spreads - self.model_spreads, 0.0)
        following, squares = (errors[1:] * errors[:-1]).sum(axis=0), (errors**2).sum(axis=0)
        # Rounding errors may be autocorrelated, but are no news.
        found = (following > _PERSISTENT * squares) & (squares > 1e-16 * len(errors))
        found &= self.quotes.noisy.sum(axis=0) >= _MIN_PAIRS
        if not found.any():
            return None
        columns = [column for column, hit in zip(self.request.curve, found, strict=True) if hit]
        return (
            f"The pricing errors of {', '.join(columns)} persist from one date to the next. The "
            "likelihood takes them as independent, so even robust intervals may be too narrow."
        )
