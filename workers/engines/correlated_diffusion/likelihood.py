"""The log-likelihood, (A.1) of Jones (1999), with its scores and its information.

An interval of h years with n names has residuals y = d − φ(α − κx), where α is the drift at the
centre, φ = (1 − e^{−κh})/κ, and the variance is s = σ²(1 − e^{−2κh})/2κ. With W = Σ(y − ȳ)²,
B = nȳ² and g = 1 + (n − 1)ρ,

    −2 ln L = Σ n ln 2πs + (n − 1) ln(1 − ρ) + ln g + W / s(1 − ρ) + B / sg.
"""

import math

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.decay import decayed
from workers.engines.correlated_diffusion.panel import Sums
from workers.engines.correlated_diffusion.process import Process, Transition
from workers.engines.correlated_diffusion.unequal import Shocks, unequal_scores_and_information

_COMPLEX_STEP = 1e-20


def mean_residuals(sums: Sums, process: Process) -> Vector:
    """Each interval's ȳ, which estimates the common factor's part in it: (21) and (25)."""
    drift = process.drift_at(sums.centre) - process.reversion_speed * sums.mean_start
    return sums.mean_change - drift * decayed(process.reversion_speed, sums.years)


def squares(sums: Sums, process: Process) -> tuple[Vector, Vector]:
    """Each interval's W / s and B / s."""
    pull = -np.expm1(-process.reversion_speed * sums.years)
    within = sums.residual_squares + sums.start_squares * (sums.slope + pull) ** 2
    variance = process.deviation(sums.years) ** 2
    return within / variance, sums.counts * mean_residuals(sums, process) ** 2 / variance


def log_likelihood(sums: Sums, process: Process) -> float:
    """The log density of the intervals' ends given their starts. ρ must be inside its range."""
    if process.structure != "common":
        return Shocks(sums, process).log_likelihood
    n, rho = sums.counts, process.correlation
    within, between = squares(sums, process)
    g = 1 + (n - 1) * rho
    scale = n * np.log(2 * math.pi * process.deviation(sums.years) ** 2)
    # One name alone has no term in 1 − ρ, and so has a density at any correlation.
    own = np.where(n > 1, 1 - rho, 1.0)
    terms = scale + (n - 1) * np.log(own) + np.log(g) + within / own + between / g
    return -float(terms.sum()) / 2


def scores_and_information(sums: Sums, process: Process) -> tuple[Matrix, Matrix]:
    """The scores (parameter, interval) and minus the Hessian, in the order κ, α, σ, ρ.

    The scores are exact. They are differentiated by a complex step, which loses no digits.
    """
    if process.structure != "common":
        return unequal_scores_and_information(sums, process)
    sigma = process.volatility
    point = np.array(
        [process.reversion_speed, process.drift_at(sums.centre), sigma, process.correlation]
    )
    steps = _COMPLEX_STEP * np.array([1 / sums.years[0], sigma, sigma, 1.0])
    scores = _scores(sums, *(point[:, None] + 1j * np.diag(steps))[:, :, None])
    hessian = scores.imag.sum(axis=2) / steps
    return scores[:, 0].real, -(hessian + hessian.T) / 2


def _scores(
    sums: Sums, kappa: np.ndarray, alpha: np.ndarray, sigma: np.ndarray, rho: np.ndarray
) -> np.ndarray:
    n, h = sums.counts, sums.years
    step = Transition.over(h, kappa)
    phi, s = step.reach, sigma**2 * step.variance

    drift = alpha - kappa * sums.mean_start
    mean = sums.mean_change - phi * drift
    tilt = sums.slope + kappa * phi
    g = 1 + (n - 1) * rho
    across, along = 1 / (s * (1 - rho)), n * mean / (s * g)
    within = (sums.residual_squares + sums.start_squares * tilt * tilt) * across
    between = mean * along
    excess = within + between - n
    return np.array(
        [
            excess * step.log_variance_slope / 2
            - sums.start_squares * tilt * h * (1 - kappa * phi) * across
            + along * (step.reach_slope * drift - phi * sums.mean_start),
            along * phi,
            excess / sigma,
            ((n - 1 - within) / (1 - rho) + (n - 1) * (between - 1) / g) / 2,
        ]
    )
