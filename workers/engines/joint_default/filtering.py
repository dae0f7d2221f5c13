"""The assets, the shock levels and the common shock that the data implies at given parameters."""

import math
from dataclasses import dataclass, replace

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import EngineError
from workers.engines.joint_default.likelihood import Pass
from workers.engines.joint_default.model import Industry, State, root_of
from workers.engines.joint_default.panel import Panel

# A level that decays more slowly than this moves nothing that can be seen, and stays unknown.
_NO_DECAY = 1e-12


@dataclass(frozen=True)
class Filtered:
    """Paths (date, firm), each value given the data up to its date, and the state on the last."""

    log_likelihood: float
    asset_value: Matrix
    shock_level: Matrix
    shock_level_std: Matrix
    # W, from 0 on the first date. It rises with bad news.
    common_shock: Vector
    common_shock_std: Vector
    residuals: Vector
    # Each firm's own returns, less its growth, over its whole volatility.
    returns: Matrix
    state: State


def filter_shocks(panel: Panel, industry: Industry) -> Filtered:
    """Runs the filter over all firms together."""
    size = panel.size
    assets = panel.assets(industry.pricing_volatility)
    start = np.where(np.arange(len(panel.times)) == 0, 0.0, np.nan)
    logs = np.column_stack([assets.logs, start])
    with np.errstate(all="ignore"):
        run = Pass(Panel(panel.times, logs, logs), logs, _with_witness(industry))
        log_likelihood = run.log_density + assets.log_jacobian
    if not math.isfinite(log_likelihood):
        raise EngineError(
            "infeasible_parameters",
            "The data is impossible at these parameters, as when they tie two firms together "
            "exactly. Give each firm a volatility above 0, and no pair a correlation of 1.",
        )
    decays = industry.shock_decay > _NO_DECAY
    scale = np.divide(1, industry.pull_per_level, out=np.zeros(size), where=decays)
    pulls = slice(size + 1, -1)
    levels = run.means[:, pulls] * scale
    level_variances = np.maximum(run.variances[:, pulls], 0) * scale**2 + ~decays
    root = root_of(run.last_pull_covariance[:size, :size] * np.outer(scale, scale))
    values = assets.values
    return Filtered(
        log_likelihood=log_likelihood,
        asset_value=values,
        shock_level=levels,
        shock_level_std=np.sqrt(level_variances),
        common_shock=0.0 - run.means[:, size],
        common_shock_std=np.sqrt(np.maximum(run.variances[:, size], 0)),
        residuals=run.residuals,
        returns=_standard_returns(panel, assets.logs, industry),
        state=State(values[-1], panel.debt[-1], levels[-1], root @ root.T + np.diag(~decays)),
    )


def filter_apart(panel: Panel, industry: Industry) -> Filtered:
    """As `filter_shocks`, but each level rests on its own firm's data, as a fit of one firm does.

    The errors of two levels are given the correlation that stationary levels have.
    """
    whole, firms = filter_shocks(panel, industry), np.arange(panel.size)
    parts = [filter_shocks(panel.alone(k), industry.take(firms == k)) for k in firms.tolist()]
    levels = np.hstack([part.shock_level for part in parts])
    stds = np.hstack([part.shock_level_std for part in parts])
    decay = np.maximum(industry.shock_decay, _NO_DECAY)
    correlation = 2 * np.sqrt(np.outer(decay, decay)) / (decay[:, None] + decay)
    covariance = np.outer(stds[-1], stds[-1]) * correlation
    return replace(
        whole,
        shock_level=levels,
        shock_level_std=stds,
        residuals=np.concatenate([part.residuals for part in parts]),
        state=replace(whole.state, shock_level=levels[-1], shock_covariance=covariance),
    )


def _standard_returns(panel: Panel, logs: Matrix, industry: Industry) -> Matrix:
    returns = np.full(logs.shape, np.nan)
    for firm, (growth, whole) in enumerate(
        zip(industry.growth, industry.pricing_volatility, strict=True)
    ):
        rows = np.flatnonzero(panel.seen[:, firm])
        steps = np.diff(panel.times[rows])
        returns[rows[1:], firm] = (np.diff(logs[rows, firm]) - growth * steps) / (
            whole * np.sqrt(steps)
        )
    return returns


def _with_witness(industry: Industry) -> Industry:
    """Adds a firm whose log assets are −W. It is seen on the first date only."""
    correlation, levels = industry.correlation, industry.initial_levels
    return Industry(
        np.append(industry.drift, 0.0),
        np.append(industry.volatility, 0.0),
        np.append(industry.shock_variance, 1.0),
        np.append(industry.shock_decay, 0.0),
        None if correlation is None else np.pad(correlation, (0, 1)),
        None if levels is None else np.append(levels, 0.0),
    )
