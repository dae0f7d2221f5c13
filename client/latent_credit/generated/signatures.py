"""The arguments of each operation. Written by `make openapi`."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from .options import (
    CdsIndexBatchEvaluate,
    CdsIndexCalibrate,
    CdsIndexParameters,
    CdsIndexSimulate,
    CdsIndexStudyCalibrate,
    CorrelatedDiffusionBatchEvaluate,
    CorrelatedDiffusionCalibrate,
    CorrelatedDiffusionParameters,
    CorrelatedDiffusionSimulate,
    CorrelatedDiffusionStudyCalibrate,
    CorrelatedDiffusionUniform,
    CountingProcessBatchEvaluate,
    CountingProcessCalibrate,
    CountingProcessExposureChange,
    CountingProcessParameters,
    CountingProcessSimulate,
    CountingProcessStudyCalibrate,
    Covariance,
    DebtIssues,
    GroupFit,
    JointDefaultBatchEvaluate,
    JointDefaultCalibrate,
    JointDefaultParameters,
    JointDefaultSimulate,
    JointDefaultStudyCalibrate,
    Position,
    RatingMigrationBatchEvaluate,
    RatingMigrationBond,
    RatingMigrationCalibrate,
    RatingMigrationParameters,
    RatingMigrationSimulate,
    RatingMigrationStudyCalibrate,
    Shocks,
    StructuralBatchEvaluate,
    StructuralCalibrate,
    StructuralParameters,
    StructuralSimulate,
    StructuralStudyCalibrate,
    StructuralTimeVariation,
    Window,
)

if TYPE_CHECKING:
    from ..bodies import Source


def structural_calibrate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    maturity: float | None = ...,
    fixed_maturity: bool = ...,
    payout: float = ...,
    barrier_ratio: float = ...,
    condition_on_survival: bool = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    debt: float | None = ...,
    rate: float | None = ...,
    horizons: Sequence[float] = ...,
    method: Literal["mle", "kmv", "two_equation", "em", "filter"] = ...,
    drift: float | None = ...,
    time_variation: StructuralTimeVariation | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate a firm's assets, their drift and volatility, and its default probability.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    maturity: Years until the debt is due, in place of a column. With neither, a year.
    fixed_maturity: Counts `maturity` down from the first date. Otherwise it is the same on
        every date.
    payout: The share of the assets that is paid out a year.
    barrier_ratio: The assets at which the firm defaults at once, as a share of debt. 0 is
        Merton's model.
    condition_on_survival: Takes the firm as one chosen for not having touched the barrier
        during the sample.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    debt: The debt's face value, in the money of the equity, in place of a column.
    rate: The risk-free rate, a continuously compounded decimal, in place of a column.
    horizons: The maturities of table `term_structure`, in years from the last date.
    method: The estimator. `em` and `filter` allow for noise in the equity prices.
    drift: Fixes the drift. Without it `two_equation` assumes the last rate less the payout, and
        the other methods estimate it.
    time_variation: Lets drift or volatility vary in time, with `mle`, `em` and `filter`.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def structural_evaluate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    covariance: Covariance | None = ...,
    maturity: float | None = ...,
    fixed_maturity: bool = ...,
    payout: float = ...,
    barrier_ratio: float = ...,
    condition_on_survival: bool = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    debt: float | None = ...,
    rate: float | None = ...,
    horizons: Sequence[float] = ...,
    parameters: StructuralParameters | Mapping[str, Any] = ...,
    asset_value: float | None = ...,
    equity: float | None = ...,
    equity_std: float = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Compute default probabilities, the debt's value and its spread at given parameters.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    maturity: Years until the debt is due, in place of a column. With neither, a year.
    fixed_maturity: Counts `maturity` down from the first date. Otherwise it is the same on
        every date.
    payout: The share of the assets that is paid out a year.
    barrier_ratio: The assets at which the firm defaults at once, as a share of debt. 0 is
        Merton's model.
    condition_on_survival: Takes the firm as one chosen for not having touched the barrier
        during the sample.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    debt: The debt's face value, in the money of the equity, in place of a column.
    rate: The risk-free rate, a continuously compounded decimal, in place of a column.
    horizons: The maturities of table `term_structure`, in years from the last date.
    parameters: The parameters, or the job that estimated them.
    asset_value: Today's assets, in place of `data`. It needs `debt` and `rate` as numbers.
    equity: Today's equity, in place of `asset_value`. With neither and no `data`, a named
        calibration brings its last equity, debt and rate.
    equity_std: The standard deviation of the log of the model's price around `equity`, if that
        is noisy.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def structural_simulate(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    maturity: float | None = ...,
    fixed_maturity: bool = ...,
    payout: float = ...,
    barrier_ratio: float = ...,
    condition_on_survival: bool = ...,
    debt_issues: DebtIssues | None = ...,
    shocks: Shocks | None = ...,
    parameters: StructuralParameters | Mapping[str, Any] = ...,
    asset_value: float | None = ...,
    equity: float | None = ...,
    debt: float = ...,
    rate: float = ...,
    steps: int = ...,
    periods_per_year: float = ...,
) -> None:
    """Draw a firm's equity, and the assets behind it.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    maturity: Years until the debt is due, in place of a column. With neither, a year.
    fixed_maturity: Counts `maturity` down from the first date. Otherwise it is the same on
        every date.
    payout: The share of the assets that is paid out a year.
    barrier_ratio: The assets at which the firm defaults at once, as a share of debt. 0 is
        Merton's model.
    condition_on_survival: Takes the firm as one chosen for not having touched the barrier
        during the sample.
    debt_issues: Lets a firm borrow and repay. Its equity stays as it was, and its assets take
        the change.
    shocks: Draws fat tails, or calm and wild spells, in place of the model's normal shocks.
    parameters: The parameters, or the job that estimated them.
    asset_value: The assets at time 0.
    equity: The model's price of equity at time 0, in place of `asset_value`.
    debt: The debt's face value at time 0.
    rate: The risk-free rate, a continuously compounded decimal.
    steps: The number of steps. The data has one row more.
    periods_per_year: The number of steps in a year.
    """


def structural_batch(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window | None = ...,
    calibrate: StructuralCalibrate | None = ...,
    evaluate: StructuralBatchEvaluate | None = ...,
    layout: Literal["wide", "long"] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    maturity: float | None = ...,
    fixed_maturity: bool = ...,
    payout: float = ...,
    barrier_ratio: float = ...,
    condition_on_survival: bool = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    debt: float | None = ...,
    rate: float | None = ...,
    horizons: Sequence[float] = ...,
    method: Literal["mle", "kmv", "two_equation", "em", "filter"] = ...,
    drift: float | None = ...,
    time_variation: StructuralTimeVariation | None = ...,
    covariance: Covariance | None = ...,
    parameters: StructuralParameters | Mapping[str, Any] = ...,
    asset_value: float | None = ...,
    equity: float | None = ...,
    equity_std: float = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Runs one calibration or evaluation for each group and rolling window. One that fails is
    a row.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Rolling or expanding windows.
    calibrate: What each fit runs.
    evaluate: In place of `calibrate`.
    layout: `long` moves the estimates from the columns of `fits` to the rows of table
        `estimates`.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    maturity: Years until the debt is due, in place of a column. With neither, a year.
    fixed_maturity: Counts `maturity` down from the first date. Otherwise it is the same on
        every date.
    payout: The share of the assets that is paid out a year.
    barrier_ratio: The assets at which the firm defaults at once, as a share of debt. 0 is
        Merton's model.
    condition_on_survival: Takes the firm as one chosen for not having touched the barrier
        during the sample.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    debt: The debt's face value, in the money of the equity, in place of a column.
    rate: The risk-free rate, a continuously compounded decimal, in place of a column.
    horizons: The maturities of table `term_structure`, in years from the last date.
    method: The estimator. `em` and `filter` allow for noise in the equity prices.
    drift: Fixes the drift. Without it `two_equation` assumes the last rate less the payout, and
        the other methods estimate it.
    time_variation: Lets drift or volatility vary in time, with `mle`, `em` and `filter`.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The parameters, or the job that estimated them.
    asset_value: Today's assets, in place of `data`. It needs `debt` and `rate` as numbers.
    equity: Today's equity, in place of `asset_value`. With neither and no `data`, a named
        calibration brings its last equity, debt and rate.
    equity_std: The standard deviation of the log of the model's price around `equity`, if that
        is noisy.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def structural_study(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    simulate: StructuralSimulate = ...,
    calibrate: StructuralStudyCalibrate = ...,
    replications: int = ...,
    intervals: Literal["robust", "hessian"] = ...,
    maturity: float | None = ...,
    fixed_maturity: bool = ...,
    payout: float = ...,
    barrier_ratio: float = ...,
    condition_on_survival: bool = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    debt: float | None = ...,
    rate: float | None = ...,
    horizons: Sequence[float] = ...,
    method: Literal["mle", "kmv", "two_equation", "em", "filter"] = ...,
    drift: float | None = ...,
    time_variation: StructuralTimeVariation | None = ...,
) -> None:
    """Simulates and calibrates many times, and gives the bias, spread and coverage.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    simulate: The truth, and the size of a sample.
    calibrate: What is run on each sample. It assumes what the simulation does.
    replications: How many samples are simulated and calibrated.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    maturity: Years until the debt is due, in place of a column. With neither, a year.
    fixed_maturity: Counts `maturity` down from the first date. Otherwise it is the same on
        every date.
    payout: The share of the assets that is paid out a year.
    barrier_ratio: The assets at which the firm defaults at once, as a share of debt. 0 is
        Merton's model.
    condition_on_survival: Takes the firm as one chosen for not having touched the barrier
        during the sample.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    debt: The debt's face value, in the money of the equity, in place of a column.
    rate: The risk-free rate, a continuously compounded decimal, in place of a column.
    horizons: The maturities of table `term_structure`, in years from the last date.
    method: The estimator. `em` and `filter` allow for noise in the equity prices.
    drift: Fixes the drift. Without it `two_equation` assumes the last rate less the payout, and
        the other methods estimate it.
    time_variation: Lets drift or volatility vary in time, with `mle`, `em` and `filter`.
    """


def structural_backtest(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window = ...,
    calibrate: StructuralCalibrate = ...,
    horizon: float = ...,
    level: float = ...,
    outcomes: Source | None = ...,
    intervals: Literal["robust", "hessian"] = ...,
    maturity: float | None = ...,
    fixed_maturity: bool = ...,
    payout: float = ...,
    barrier_ratio: float = ...,
    condition_on_survival: bool = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    debt: float | None = ...,
    rate: float | None = ...,
    horizons: Sequence[float] = ...,
    method: Literal["mle", "kmv", "two_equation", "em", "filter"] = ...,
    drift: float | None = ...,
    time_variation: StructuralTimeVariation | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against market leverage.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Each window's end is an origin.
    calibrate: What is fitted at each origin.
    horizon: How many years ahead each forecast looks.
    level: The chance that a forecast's band claims. The intervals of the scores are always 95%.
    outcomes: `name` and `default_date`, for a model whose data has no defaults. Its `end` says
        up to when it is complete; by default, up to the data's last date.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    maturity: Years until the debt is due, in place of a column. With neither, a year.
    fixed_maturity: Counts `maturity` down from the first date. Otherwise it is the same on
        every date.
    payout: The share of the assets that is paid out a year.
    barrier_ratio: The assets at which the firm defaults at once, as a share of debt. 0 is
        Merton's model.
    condition_on_survival: Takes the firm as one chosen for not having touched the barrier
        during the sample.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    debt: The debt's face value, in the money of the equity, in place of a column.
    rate: The risk-free rate, a continuously compounded decimal, in place of a column.
    horizons: The maturities of table `term_structure`, in years from the last date.
    method: The estimator. `em` and `filter` allow for noise in the equity prices.
    drift: Fixes the drift. Without it `two_equation` assumes the last rate less the payout, and
        the other methods estimate it.
    time_variation: Lets drift or volatility vary in time, with `mle`, `em` and `filter`.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def joint_default_calibrate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    rate: float | None = ...,
    horizon: float = ...,
    horizons: Sequence[float] | None = ...,
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] = ...,
    method: Literal["joint", "per_firm", "simulated"] | None = ...,
    initial_shock: Literal["stationary", "estimated"] | None = ...,
    starts: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate each firm's assets and its share in a common shock, and the default matrix.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    rate: The risk-free rate, as a decimal, in place of the last one in the data or the
        parameters.
    horizon: A firm defaults if its assets this many years on are below debt × exp(rate ×
        horizon).
    horizons: Adds table `term_structure`, with a row for each of these years.
    dynamics: `shot_noise` has a common shock that decays. The baselines are `gbm`, with
        independent firms, and `correlated_gbm`.
    method: For `shot_noise`. `joint`, the default, fits all firms together at their Duan
        volatilities. `per_firm` maximises each firm's exact likelihood alone. `simulated` is
        the paper's.
    initial_shock: For `shot_noise`: whether the first shock levels have their stationary law,
        or are fitted as in the paper. By default they are fitted only by the method
        `simulated`.
    starts: For `shot_noise`: the number of starting points, 8 by default.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def joint_default_evaluate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    covariance: Covariance | None = ...,
    parameters: JointDefaultParameters | Mapping[str, Any] = ...,
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] | None = ...,
    jump_rate: float | None = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    rate: float | None = ...,
    horizon: float = ...,
    horizons: Sequence[float] | None = ...,
    portfolio: Sequence[Position] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    method: Literal["integration", "simulation"] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """The chance that each firm, each pair and each number of firms defaults, and the loss.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The firms, or `{"job_id": ...}` for those of an earlier job.
    dynamics: Follows from the parameters. If it is given, parameters of another kind are
        refused.
    jump_rate: The paper's ρ. With it, shocks are true Poisson jumps of exponential size, this
        many a year, in place of their Gaussian approximation. Means and covariances stay the
        same.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    rate: The risk-free rate, as a decimal, in place of the last one in the data or the
        parameters.
    horizon: A firm defaults if its assets this many years on are below debt × exp(rate ×
        horizon).
    horizons: Adds table `term_structure`, with a row for each of these years.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    method: How probabilities are computed: by integration, unless there is a `jump_rate`.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def joint_default_simulate(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    parameters: JointDefaultParameters | Mapping[str, Any] = ...,
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] | None = ...,
    jump_rate: float | None = ...,
    steps: int = ...,
    periods_per_year: float = ...,
    rate: float | None = ...,
) -> None:
    """Draw assets and equity, under Gaussian shocks or true Poisson jumps.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    parameters: The firms, or `{"job_id": ...}` for those of an earlier job.
    dynamics: Follows from the parameters. If it is given, parameters of another kind are
        refused.
    jump_rate: The paper's ρ. With it, shocks are true Poisson jumps of exponential size, this
        many a year, in place of their Gaussian approximation. Means and covariances stay the
        same.
    steps: The number of steps. Each firm has one row more.
    periods_per_year: The number of steps in a year.
    rate: The rate at which debt grows, in place of that of the parameters; 0 without either.
    """


def joint_default_batch(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window | None = ...,
    calibrate: JointDefaultCalibrate | None = ...,
    evaluate: JointDefaultBatchEvaluate | None = ...,
    layout: Literal["wide", "long"] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    rate: float | None = ...,
    horizon: float = ...,
    horizons: Sequence[float] | None = ...,
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] = ...,
    method: Literal["joint", "per_firm", "simulated"] | None = ...,
    initial_shock: Literal["stationary", "estimated"] | None = ...,
    starts: int | None = ...,
    covariance: Covariance | None = ...,
    parameters: JointDefaultParameters | Mapping[str, Any] = ...,
    jump_rate: float | None = ...,
    portfolio: Sequence[Position] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Runs one calibration or evaluation for each group and rolling window. One that fails is
    a row.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Rolling or expanding windows.
    calibrate: What each fit runs.
    evaluate: In place of `calibrate`.
    layout: `long` moves the estimates from the columns of `fits` to the rows of table
        `estimates`.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    rate: The risk-free rate, as a decimal, in place of the last one in the data or the
        parameters.
    horizon: A firm defaults if its assets this many years on are below debt × exp(rate ×
        horizon).
    horizons: Adds table `term_structure`, with a row for each of these years.
    dynamics: `shot_noise` has a common shock that decays. The baselines are `gbm`, with
        independent firms, and `correlated_gbm`.
    method: For `shot_noise`. `joint`, the default, fits all firms together at their Duan
        volatilities. `per_firm` maximises each firm's exact likelihood alone. `simulated` is
        the paper's.
    initial_shock: For `shot_noise`: whether the first shock levels have their stationary law,
        or are fitted as in the paper. By default they are fitted only by the method
        `simulated`.
    starts: For `shot_noise`: the number of starting points, 8 by default.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The firms, or `{"job_id": ...}` for those of an earlier job.
    jump_rate: The paper's ρ. With it, shocks are true Poisson jumps of exponential size, this
        many a year, in place of their Gaussian approximation. Means and covariances stay the
        same.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def joint_default_study(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    simulate: JointDefaultSimulate = ...,
    calibrate: JointDefaultStudyCalibrate = ...,
    replications: int = ...,
    intervals: Literal["robust", "hessian"] = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    rate: float | None = ...,
    horizon: float = ...,
    horizons: Sequence[float] | None = ...,
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] = ...,
    method: Literal["joint", "per_firm", "simulated"] | None = ...,
    initial_shock: Literal["stationary", "estimated"] | None = ...,
    starts: int | None = ...,
) -> None:
    """Simulates and calibrates many times, and gives the bias, spread and coverage.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    simulate: The truth, and the size of a sample.
    calibrate: What is run on each sample. It assumes what the simulation does.
    replications: How many samples are simulated and calibrated.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    rate: The risk-free rate, as a decimal, in place of the last one in the data or the
        parameters.
    horizon: A firm defaults if its assets this many years on are below debt × exp(rate ×
        horizon).
    horizons: Adds table `term_structure`, with a row for each of these years.
    dynamics: `shot_noise` has a common shock that decays. The baselines are `gbm`, with
        independent firms, and `correlated_gbm`.
    method: For `shot_noise`. `joint`, the default, fits all firms together at their Duan
        volatilities. `per_firm` maximises each firm's exact likelihood alone. `simulated` is
        the paper's.
    initial_shock: For `shot_noise`: whether the first shock levels have their stationary law,
        or are fitted as in the paper. By default they are fitted only by the method
        `simulated`.
    starts: For `shot_noise`: the number of starting points, 8 by default.
    """


def joint_default_backtest(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window = ...,
    calibrate: JointDefaultCalibrate = ...,
    horizon: float = ...,
    level: float = ...,
    outcomes: Source | None = ...,
    intervals: Literal["robust", "hessian"] = ...,
    debt_changes: Literal["financing", "returns"] = ...,
    debt_fill: Literal["linear", "previous"] = ...,
    smooth_debt: bool = ...,
    debt_lag_days: int = ...,
    rate: float | None = ...,
    horizons: Sequence[float] | None = ...,
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] = ...,
    method: Literal["joint", "per_firm", "simulated"] | None = ...,
    initial_shock: Literal["stationary", "estimated"] | None = ...,
    starts: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against the baseline.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Each window's end is an origin.
    calibrate: What is fitted at each origin.
    horizon: How many years ahead each forecast looks.
    level: The chance that a forecast's band claims. The intervals of the scores are always 95%.
    outcomes: `name` and `default_date`, for a model whose data has no defaults. Its `end` says
        up to when it is complete; by default, up to the data's last date.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    debt_changes: With `financing`, money that is borrowed or repaid is no gain or loss on the
        assets. With `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear`
        `debt_fill` makes `returns` the default.
    debt_fill: How blank debt cells are filled. `linear`, in time, looks ahead to the next known
        value. It is the default with `returns`.
    smooth_debt: Interpolates between the steps of a debt column. This looks ahead.
    debt_lag_days: The days that a balance sheet takes to be published. A row takes the last
        debt that is dated at least this long before it.
    rate: The risk-free rate, as a decimal, in place of the last one in the data or the
        parameters.
    horizons: Adds table `term_structure`, with a row for each of these years.
    dynamics: `shot_noise` has a common shock that decays. The baselines are `gbm`, with
        independent firms, and `correlated_gbm`.
    method: For `shot_noise`. `joint`, the default, fits all firms together at their Duan
        volatilities. `per_firm` maximises each firm's exact likelihood alone. `simulated` is
        the paper's.
    initial_shock: For `shot_noise`: whether the first shock levels have their stationary law,
        or are fitted as in the paper. By default they are fitted only by the method
        `simulated`.
    starts: For `shot_noise`: the number of starting points, 8 by default.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def correlated_diffusion_calibrate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] = ...,
    transform: Literal["none", "log"] = ...,
    lag: int = ...,
    std_errors: Literal["hessian", "bhhh", "sandwich"] = ...,
    bias_correction: bool = ...,
    bootstrap_replications: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate the drift, volatility and correlation that a panel's series share.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    dynamics: The form of the drift.
    transform: `log` models the logarithm of the values. The likelihood is that of the
        logarithms.
    lag: Fits changes over this many dates, which lessens the effect of noise in the values.
    std_errors: `bhhh` is the paper's. `sandwich` also holds for shocks that are not normal, and
        is what a `lag` above 1 always gets.
    bias_correction: Removes the small-sample bias of the estimates, as measured by a parametric
        bootstrap.
    bootstrap_replications: The panels drawn for the bias, and for the p-value of zero drift; 0
        draws none. By default 499, and for the p-value only where χ² does not hold.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def correlated_diffusion_evaluate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    covariance: Covariance | None = ...,
    parameters: CorrelatedDiffusionParameters | Mapping[str, Any] = ...,
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] | None = ...,
    transform: Literal["none", "log"] | None = ...,
    portfolio: Sequence[Position] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    start_values: float | Sequence[float] | None = ...,
    portfolio_size: int | None = ...,
    lag: int = ...,
    barrier: float | None = ...,
    barrier_side: Literal["below", "above"] = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    steps: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Forecast each name, its chance of reaching a default barrier, and the portfolio's loss.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The diffusion, or `{"job_id": ...}` for that of an earlier job.
    dynamics: Follows from the parameters, and must agree with them if it is given.
    transform: By default that of the parameters, else `none`. With `log`, data, starting values
        and the barrier are still given in the values' own units.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    start_values: Without data, today's value of every name, or of each in the order of
        `portfolio`. By default the long-run mean.
    portfolio_size: Without data, the number of names: by default that of `portfolio` or
        `start_values`, or 1.
    lag: With data, the number of dates that each change of the log-likelihood spans.
    barrier: A name defaults the moment that its value reaches this one.
    barrier_side: Where default lies: `below` for a credit quality, `above` for a spread.
    horizon: The years ahead of the summary, the number of defaults and the loss.
    horizons: The years of tables `forecast` and `term_structure`.
    steps: The steps of a scenario: by default 24, or 24 for each 1/κ years if that is more.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def correlated_diffusion_simulate(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    parameters: CorrelatedDiffusionParameters | Mapping[str, Any] = ...,
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] | None = ...,
    transform: Literal["none", "log"] | None = ...,
    portfolio_size: int | None = ...,
    start_values: float | Sequence[float] | CorrelatedDiffusionUniform | None = ...,
    steps: int = ...,
    periods_per_year: float = ...,
) -> None:
    """Draw a panel of values, and the common factor behind them.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    parameters: The diffusion, or `{"job_id": ...}` for that of an earlier job.
    dynamics: Follows from the parameters, and must agree with them if it is given.
    transform: By default that of the parameters, else `none`. With `log`, data, starting values
        and the barrier are still given in the values' own units.
    portfolio_size: The number of names: by default that of a list of `start_values`, or 10.
    start_values: One value for all names, one for each, or a range to draw them from. By
        default x starts at the long-run mean, or at 0 without one.
    steps: The number of steps. Each name has one value more.
    periods_per_year: The number of steps in a year.
    """


def correlated_diffusion_batch(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window | None = ...,
    calibrate: CorrelatedDiffusionCalibrate | None = ...,
    evaluate: CorrelatedDiffusionBatchEvaluate | None = ...,
    layout: Literal["wide", "long"] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] = ...,
    transform: Literal["none", "log"] = ...,
    lag: int = ...,
    std_errors: Literal["hessian", "bhhh", "sandwich"] = ...,
    bias_correction: bool = ...,
    bootstrap_replications: int | None = ...,
    covariance: Covariance | None = ...,
    parameters: CorrelatedDiffusionParameters | Mapping[str, Any] = ...,
    portfolio: Sequence[Position] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    start_values: float | Sequence[float] | None = ...,
    portfolio_size: int | None = ...,
    barrier: float | None = ...,
    barrier_side: Literal["below", "above"] = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    steps: int | None = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Runs one calibration or evaluation for each group and rolling window. One that fails is
    a row.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Rolling or expanding windows.
    calibrate: What each fit runs.
    evaluate: In place of `calibrate`.
    layout: `long` moves the estimates from the columns of `fits` to the rows of table
        `estimates`.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    dynamics: The form of the drift.
    transform: `log` models the logarithm of the values. The likelihood is that of the
        logarithms.
    lag: Fits changes over this many dates, which lessens the effect of noise in the values.
    std_errors: `bhhh` is the paper's. `sandwich` also holds for shocks that are not normal, and
        is what a `lag` above 1 always gets.
    bias_correction: Removes the small-sample bias of the estimates, as measured by a parametric
        bootstrap.
    bootstrap_replications: The panels drawn for the bias, and for the p-value of zero drift; 0
        draws none. By default 499, and for the p-value only where χ² does not hold.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The diffusion, or `{"job_id": ...}` for that of an earlier job.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    start_values: Without data, today's value of every name, or of each in the order of
        `portfolio`. By default the long-run mean.
    portfolio_size: Without data, the number of names: by default that of `portfolio` or
        `start_values`, or 1.
    barrier: A name defaults the moment that its value reaches this one.
    barrier_side: Where default lies: `below` for a credit quality, `above` for a spread.
    horizon: The years ahead of the summary, the number of defaults and the loss.
    horizons: The years of tables `forecast` and `term_structure`.
    steps: The steps of a scenario: by default 24, or 24 for each 1/κ years if that is more.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def correlated_diffusion_study(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    simulate: CorrelatedDiffusionSimulate = ...,
    calibrate: CorrelatedDiffusionStudyCalibrate = ...,
    replications: int = ...,
    intervals: Literal["robust", "hessian"] = ...,
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] = ...,
    transform: Literal["none", "log"] = ...,
    lag: int = ...,
    std_errors: Literal["hessian", "bhhh", "sandwich"] = ...,
    bias_correction: bool = ...,
    bootstrap_replications: int | None = ...,
) -> None:
    """Simulates and calibrates many times, and gives the bias, spread and coverage.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    simulate: The truth, and the size of a sample.
    calibrate: What is run on each sample. It assumes what the simulation does.
    replications: How many samples are simulated and calibrated.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    dynamics: The form of the drift.
    transform: `log` models the logarithm of the values. The likelihood is that of the
        logarithms.
    lag: Fits changes over this many dates, which lessens the effect of noise in the values.
    std_errors: `bhhh` is the paper's. `sandwich` also holds for shocks that are not normal, and
        is what a `lag` above 1 always gets.
    bias_correction: Removes the small-sample bias of the estimates, as measured by a parametric
        bootstrap.
    bootstrap_replications: The panels drawn for the bias, and for the p-value of zero drift; 0
        draws none. By default 499, and for the p-value only where χ² does not hold.
    """


def correlated_diffusion_backtest(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window = ...,
    calibrate: CorrelatedDiffusionCalibrate = ...,
    horizon: float = ...,
    level: float = ...,
    outcomes: Source | None = ...,
    intervals: Literal["robust", "hessian"] = ...,
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] = ...,
    transform: Literal["none", "log"] = ...,
    lag: int = ...,
    std_errors: Literal["hessian", "bhhh", "sandwich"] = ...,
    bias_correction: bool = ...,
    bootstrap_replications: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against the baseline.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Each window's end is an origin.
    calibrate: What is fitted at each origin.
    horizon: How many years ahead each forecast looks.
    level: The chance that a forecast's band claims. The intervals of the scores are always 95%.
    outcomes: `name` and `default_date`, for a model whose data has no defaults. Its `end` says
        up to when it is complete; by default, up to the data's last date.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    dynamics: The form of the drift.
    transform: `log` models the logarithm of the values. The likelihood is that of the
        logarithms.
    lag: Fits changes over this many dates, which lessens the effect of noise in the values.
    std_errors: `bhhh` is the paper's. `sandwich` also holds for shocks that are not normal, and
        is what a `lag` above 1 always gets.
    bias_correction: Removes the small-sample bias of the estimates, as measured by a parametric
        bootstrap.
    bootstrap_replications: The panels drawn for the bias, and for the p-value of zero drift; 0
        draws none. By default 499, and for the p-value only where χ² does not hold.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def cds_index_calibrate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    portfolio_size: int = ...,
    recovery: float = ...,
    risk_premium: float | Sequence[float] | Mapping[str, float] = ...,
    maturity: float = ...,
    maturities: Mapping[str, float] | None = ...,
    rate: float = ...,
    exclude_rolls: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    regimes: int = ...,
    likelihood: Literal["spread", "paper"] = ...,
    bounds: Mapping[str, Sequence[float | None]] = ...,
    starts: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate the regimes' switching rates and default intensities from index spreads.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    portfolio_size: The number of names in the index, before any default.
    recovery: The share of a name's notional that is recovered at default.
    risk_premium: β, the market's hazard over the real one. With `maturities` there may be one
        for the interval that each ends: by column, or in a list from the shortest to the
        longest.
    maturity: The maturity, in years, of the spread that is repriced exactly.
    maturities: The years of each column of spreads, in place of the role `spread`. One equals
        `maturity`; the others have pricing errors, and may have blanks.
    rate: The flat interest rate that discounts both legs. It affects only spreads beyond the
        shortest maturity.
    exclude_rolls: Leaves out of the likelihood each step on which the role `series` changes.
    horizon: The years ahead of the default probability, and in `evaluate` of the defaults and
        loss.
    horizons: The years of table `term_structure`.
    regimes: The number of regimes. The chain moves between neighbours.
    likelihood: `spread` is the density of the spreads. `paper` is that of the implied
        probabilities, for two regimes and one maturity; it reproduces the paper, and its
        estimates are biased.
    bounds: [lower, upper] for estimates such as `q12`, `lambda2` and `signal`, with null for
        the default. Equal ends fix a value.
    starts: The number of random starting points: by default 8, 40, 50 or 60, for 2 to 5
        regimes.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def cds_index_evaluate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    covariance: Covariance | None = ...,
    portfolio_size: int = ...,
    recovery: float = ...,
    risk_premium: float | Sequence[float] | Mapping[str, float] = ...,
    maturity: float = ...,
    maturities: Mapping[str, float] | None = ...,
    rate: float = ...,
    exclude_rolls: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    portfolio: Sequence[Position] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    parameters: CdsIndexParameters | Mapping[str, Any] = ...,
    extraction: Literal["filter", "cross_section"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Regime probabilities, survival and spread curves, and the exact law of the defaults.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    portfolio_size: The number of names in the index, before any default.
    recovery: The share of a name's notional that is recovered at default.
    risk_premium: β, the market's hazard over the real one. With `maturities` there may be one
        for the interval that each ends: by column, or in a list from the shortest to the
        longest.
    maturity: The maturity, in years, of the spread that is repriced exactly.
    maturities: The years of each column of spreads, in place of the role `spread`. One equals
        `maturity`; the others have pricing errors, and may have blanks.
    rate: The flat interest rate that discounts both legs. It affects only spreads beyond the
        shortest maturity.
    exclude_rolls: Leaves out of the likelihood each step on which the role `series` changes.
    horizon: The years ahead of the default probability, and in `evaluate` of the defaults and
        loss.
    horizons: The years of table `term_structure`.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    parameters: The hidden economy, or `{"job_id": ...}` for that of an earlier job.
    extraction: `filter` reads the regimes' probabilities from the history. `cross_section`
        reads them from each date's curve alone, by the paper's linear system and quadratic
        programme.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def cds_index_simulate(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    portfolio_size: int = ...,
    recovery: float = ...,
    risk_premium: float | Sequence[float] | Mapping[str, float] = ...,
    maturity: float = ...,
    maturities: Mapping[str, float] | None = ...,
    rate: float = ...,
    parameters: CdsIndexParameters | Mapping[str, Any] = ...,
    steps: int = ...,
    periods_per_year: float = ...,
) -> None:
    """Draw the regimes, the defaults, the market's signal and belief, and the spreads.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    portfolio_size: The number of names in the index, before any default.
    recovery: The share of a name's notional that is recovered at default.
    risk_premium: β, the market's hazard over the real one. With `maturities` there may be one
        for the interval that each ends: by column, or in a list from the shortest to the
        longest.
    maturity: The maturity, in years, of the spread that is repriced exactly.
    maturities: The years of each column of spreads, in place of the role `spread`. One equals
        `maturity`; the others have pricing errors, and may have blanks.
    rate: The flat interest rate that discounts both legs. It affects only spreads beyond the
        shortest maturity.
    parameters: The hidden economy, or `{"job_id": ...}` for that of an earlier job.
    steps: The number of steps. The tables have one row more.
    periods_per_year: The number of steps in a year.
    """


def cds_index_batch(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window | None = ...,
    calibrate: CdsIndexCalibrate | None = ...,
    evaluate: CdsIndexBatchEvaluate | None = ...,
    layout: Literal["wide", "long"] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    portfolio_size: int = ...,
    recovery: float = ...,
    risk_premium: float | Sequence[float] | Mapping[str, float] = ...,
    maturity: float = ...,
    maturities: Mapping[str, float] | None = ...,
    rate: float = ...,
    exclude_rolls: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    regimes: int = ...,
    likelihood: Literal["spread", "paper"] = ...,
    bounds: Mapping[str, Sequence[float | None]] = ...,
    starts: int | None = ...,
    covariance: Covariance | None = ...,
    portfolio: Sequence[Position] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    parameters: CdsIndexParameters | Mapping[str, Any] = ...,
    extraction: Literal["filter", "cross_section"] = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Runs one calibration or evaluation for each group and rolling window. One that fails is
    a row.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Rolling or expanding windows.
    calibrate: What each fit runs.
    evaluate: In place of `calibrate`.
    layout: `long` moves the estimates from the columns of `fits` to the rows of table
        `estimates`.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    portfolio_size: The number of names in the index, before any default.
    recovery: The share of a name's notional that is recovered at default.
    risk_premium: β, the market's hazard over the real one. With `maturities` there may be one
        for the interval that each ends: by column, or in a list from the shortest to the
        longest.
    maturity: The maturity, in years, of the spread that is repriced exactly.
    maturities: The years of each column of spreads, in place of the role `spread`. One equals
        `maturity`; the others have pricing errors, and may have blanks.
    rate: The flat interest rate that discounts both legs. It affects only spreads beyond the
        shortest maturity.
    exclude_rolls: Leaves out of the likelihood each step on which the role `series` changes.
    horizon: The years ahead of the default probability, and in `evaluate` of the defaults and
        loss.
    horizons: The years of table `term_structure`.
    regimes: The number of regimes. The chain moves between neighbours.
    likelihood: `spread` is the density of the spreads. `paper` is that of the implied
        probabilities, for two regimes and one maturity; it reproduces the paper, and its
        estimates are biased.
    bounds: [lower, upper] for estimates such as `q12`, `lambda2` and `signal`, with null for
        the default. Equal ends fix a value.
    starts: The number of random starting points: by default 8, 40, 50 or 60, for 2 to 5
        regimes.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    parameters: The hidden economy, or `{"job_id": ...}` for that of an earlier job.
    extraction: `filter` reads the regimes' probabilities from the history. `cross_section`
        reads them from each date's curve alone, by the paper's linear system and quadratic
        programme.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def cds_index_study(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    simulate: CdsIndexSimulate = ...,
    calibrate: CdsIndexStudyCalibrate = ...,
    replications: int = ...,
    intervals: Literal["robust", "hessian"] = ...,
    portfolio_size: int = ...,
    recovery: float = ...,
    risk_premium: float | Sequence[float] | Mapping[str, float] = ...,
    maturity: float = ...,
    maturities: Mapping[str, float] | None = ...,
    rate: float = ...,
    exclude_rolls: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    regimes: int = ...,
    likelihood: Literal["spread", "paper"] = ...,
    bounds: Mapping[str, Sequence[float | None]] = ...,
    starts: int | None = ...,
) -> None:
    """Simulates and calibrates many times, and gives the bias, spread and coverage.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    simulate: The truth, and the size of a sample.
    calibrate: What is run on each sample. It assumes what the simulation does.
    replications: How many samples are simulated and calibrated.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    portfolio_size: The number of names in the index, before any default.
    recovery: The share of a name's notional that is recovered at default.
    risk_premium: β, the market's hazard over the real one. With `maturities` there may be one
        for the interval that each ends: by column, or in a list from the shortest to the
        longest.
    maturity: The maturity, in years, of the spread that is repriced exactly.
    maturities: The years of each column of spreads, in place of the role `spread`. One equals
        `maturity`; the others have pricing errors, and may have blanks.
    rate: The flat interest rate that discounts both legs. It affects only spreads beyond the
        shortest maturity.
    exclude_rolls: Leaves out of the likelihood each step on which the role `series` changes.
    horizon: The years ahead of the default probability, and in `evaluate` of the defaults and
        loss.
    horizons: The years of table `term_structure`.
    regimes: The number of regimes. The chain moves between neighbours.
    likelihood: `spread` is the density of the spreads. `paper` is that of the implied
        probabilities, for two regimes and one maturity; it reproduces the paper, and its
        estimates are biased.
    bounds: [lower, upper] for estimates such as `q12`, `lambda2` and `signal`, with null for
        the default. Equal ends fix a value.
    starts: The number of random starting points: by default 8, 40, 50 or 60, for 2 to 5
        regimes.
    """


def cds_index_backtest(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window = ...,
    calibrate: CdsIndexCalibrate = ...,
    horizon: float = ...,
    level: float = ...,
    outcomes: Source | None = ...,
    intervals: Literal["robust", "hessian"] = ...,
    portfolio_size: int = ...,
    recovery: float = ...,
    risk_premium: float | Sequence[float] | Mapping[str, float] = ...,
    maturity: float = ...,
    maturities: Mapping[str, float] | None = ...,
    rate: float = ...,
    exclude_rolls: bool = ...,
    horizons: Sequence[float] = ...,
    regimes: int = ...,
    likelihood: Literal["spread", "paper"] = ...,
    bounds: Mapping[str, Sequence[float | None]] = ...,
    starts: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against the baseline.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Each window's end is an origin.
    calibrate: What is fitted at each origin.
    horizon: How many years ahead each forecast looks.
    level: The chance that a forecast's band claims. The intervals of the scores are always 95%.
    outcomes: `name` and `default_date`, for a model whose data has no defaults. Its `end` says
        up to when it is complete; by default, up to the data's last date.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    portfolio_size: The number of names in the index, before any default.
    recovery: The share of a name's notional that is recovered at default.
    risk_premium: β, the market's hazard over the real one. With `maturities` there may be one
        for the interval that each ends: by column, or in a list from the shortest to the
        longest.
    maturity: The maturity, in years, of the spread that is repriced exactly.
    maturities: The years of each column of spreads, in place of the role `spread`. One equals
        `maturity`; the others have pricing errors, and may have blanks.
    rate: The flat interest rate that discounts both legs. It affects only spreads beyond the
        shortest maturity.
    exclude_rolls: Leaves out of the likelihood each step on which the role `series` changes.
    horizons: The years of table `term_structure`.
    regimes: The number of regimes. The chain moves between neighbours.
    likelihood: `spread` is the density of the spreads. `paper` is that of the implied
        probabilities, for two regimes and one maturity; it reproduces the paper, and its
        estimates are biased.
    bounds: [lower, upper] for estimates such as `q12`, `lambda2` and `signal`, with null for
        the default. Equal ends fix a value.
    starts: The number of random starting points: by default 8, 40, 50 or 60, for 2 to 5
        regimes.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def rating_migration_calibrate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    until: dt.date | str | float | None = ...,
    regimes: int = ...,
    initial: Literal["stationary", "estimated"] | Sequence[float] = ...,
    min_regime_duration: float = ...,
    starts: int = ...,
    timing: Literal["exact", "interval"] | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    scale: Literal["letter", "notch"] | Sequence[str] = ...,
    structure: Literal["scaled", "free"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate the hidden regimes and their migration rates from rating histories.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    regimes: The number of regimes. They are ordered from calm to stressed.
    initial: The regimes' law when the observation starts: the stationary one, estimated, or
        given.
    min_regime_duration: The least mean duration of a regime, in years. It bounds the switching
        rates.
    starts: The number of random starting points.
    timing: `exact` takes each event to happen at its time. `interval` takes it to happen in the
        step since the time before, and holds the regime over each step. By default `exact`,
        unless so many events share a time that it has no sound maximum.
    pool_agencies: Makes each name and agency a history of its own, where the data has several
        agencies.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizon: The years ahead of the default probability, and in `evaluate` of the loss.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    scale: The ratings that are told apart: 8 letters, 22 notches, or a list from best to
        default.
    structure: `scaled` is one generator, with a downgrade and an upgrade multiplier for each
        regime. `free` gives each regime a generator of its own.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def rating_migration_evaluate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    covariance: Covariance | None = ...,
    until: dt.date | str | float | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    portfolio: Sequence[Position] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    parameters: RatingMigrationParameters | Mapping[str, Any] = ...,
    bonds: Sequence[RatingMigrationBond] | None = ...,
    rate: float = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Migration matrices, default probabilities, bond values and a portfolio's risk.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    pool_agencies: Makes each name and agency a history of its own, where the data has several
        agencies.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizon: The years ahead of the default probability, and in `evaluate` of the loss.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    bonds: The bonds to value. Together they are the portfolio of table `loss`.
    rate: The riskless rate that discounts `bonds`, continuously compounded.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def rating_migration_simulate(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    parameters: RatingMigrationParameters | Mapping[str, Any] = ...,
    years: float = ...,
    start_date: dt.date | str = ...,
    portfolio_size: int = ...,
    start_ratings: Sequence[str] | None = ...,
    entry_rate: float = ...,
    withdrawal_rate: float = ...,
) -> None:
    """Draw issuers' rating histories, and the hidden regime behind them.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    years: The length of the histories, to the nearest day.
    start_date: The first date.
    portfolio_size: The number of issuers at the start.
    start_ratings: The first ratings, dealt to the issuers in turn; by default all but default.
    entry_rate: The mean number of new issuers in a year.
    withdrawal_rate: The rate per year at which an issuer's rating is withdrawn.
    """


def rating_migration_batch(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window | None = ...,
    calibrate: RatingMigrationCalibrate | None = ...,
    evaluate: RatingMigrationBatchEvaluate | None = ...,
    layout: Literal["wide", "long"] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    until: dt.date | str | float | None = ...,
    regimes: int = ...,
    initial: Literal["stationary", "estimated"] | Sequence[float] = ...,
    min_regime_duration: float = ...,
    starts: int = ...,
    timing: Literal["exact", "interval"] | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    scale: Literal["letter", "notch"] | Sequence[str] = ...,
    structure: Literal["scaled", "free"] = ...,
    covariance: Covariance | None = ...,
    portfolio: Sequence[Position] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    parameters: RatingMigrationParameters | Mapping[str, Any] = ...,
    bonds: Sequence[RatingMigrationBond] | None = ...,
    rate: float = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Runs one calibration or evaluation for each group and rolling window. One that fails is
    a row.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Rolling or expanding windows.
    calibrate: What each fit runs.
    evaluate: In place of `calibrate`.
    layout: `long` moves the estimates from the columns of `fits` to the rows of table
        `estimates`.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    regimes: The number of regimes. They are ordered from calm to stressed.
    initial: The regimes' law when the observation starts: the stationary one, estimated, or
        given.
    min_regime_duration: The least mean duration of a regime, in years. It bounds the switching
        rates.
    starts: The number of random starting points.
    timing: `exact` takes each event to happen at its time. `interval` takes it to happen in the
        step since the time before, and holds the regime over each step. By default `exact`,
        unless so many events share a time that it has no sound maximum.
    pool_agencies: Makes each name and agency a history of its own, where the data has several
        agencies.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizon: The years ahead of the default probability, and in `evaluate` of the loss.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    scale: The ratings that are told apart: 8 letters, 22 notches, or a list from best to
        default.
    structure: `scaled` is one generator, with a downgrade and an upgrade multiplier for each
        regime. `free` gives each regime a generator of its own.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    bonds: The bonds to value. Together they are the portfolio of table `loss`.
    rate: The riskless rate that discounts `bonds`, continuously compounded.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def rating_migration_study(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    simulate: RatingMigrationSimulate = ...,
    calibrate: RatingMigrationStudyCalibrate = ...,
    replications: int = ...,
    intervals: Literal["robust", "hessian"] = ...,
    until: dt.date | str | float | None = ...,
    regimes: int = ...,
    initial: Literal["stationary", "estimated"] | Sequence[float] = ...,
    min_regime_duration: float = ...,
    starts: int = ...,
    timing: Literal["exact", "interval"] | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    scale: Literal["letter", "notch"] | Sequence[str] = ...,
    structure: Literal["scaled", "free"] = ...,
) -> None:
    """Simulates and calibrates many times, and gives the bias, spread and coverage.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    simulate: The truth, and the size of a sample.
    calibrate: What is run on each sample. It assumes what the simulation does.
    replications: How many samples are simulated and calibrated.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    regimes: The number of regimes. They are ordered from calm to stressed.
    initial: The regimes' law when the observation starts: the stationary one, estimated, or
        given.
    min_regime_duration: The least mean duration of a regime, in years. It bounds the switching
        rates.
    starts: The number of random starting points.
    timing: `exact` takes each event to happen at its time. `interval` takes it to happen in the
        step since the time before, and holds the regime over each step. By default `exact`,
        unless so many events share a time that it has no sound maximum.
    pool_agencies: Makes each name and agency a history of its own, where the data has several
        agencies.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizon: The years ahead of the default probability, and in `evaluate` of the loss.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    scale: The ratings that are told apart: 8 letters, 22 notches, or a list from best to
        default.
    structure: `scaled` is one generator, with a downgrade and an upgrade multiplier for each
        regime. `free` gives each regime a generator of its own.
    """


def rating_migration_backtest(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window = ...,
    calibrate: RatingMigrationCalibrate = ...,
    horizon: float = ...,
    level: float = ...,
    outcomes: Source | None = ...,
    intervals: Literal["robust", "hessian"] = ...,
    until: dt.date | str | float | None = ...,
    regimes: int = ...,
    initial: Literal["stationary", "estimated"] | Sequence[float] = ...,
    min_regime_duration: float = ...,
    starts: int = ...,
    timing: Literal["exact", "interval"] | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizons: Sequence[float] = ...,
    scale: Literal["letter", "notch"] | Sequence[str] = ...,
    structure: Literal["scaled", "free"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against the baseline.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Each window's end is an origin.
    calibrate: What is fitted at each origin.
    horizon: How many years ahead each forecast looks.
    level: The chance that a forecast's band claims. The intervals of the scores are always 95%.
    outcomes: `name` and `default_date`, for a model whose data has no defaults. Its `end` says
        up to when it is complete; by default, up to the data's last date.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    regimes: The number of regimes. They are ordered from calm to stressed.
    initial: The regimes' law when the observation starts: the stationary one, estimated, or
        given.
    min_regime_duration: The least mean duration of a regime, in years. It bounds the switching
        rates.
    starts: The number of random starting points.
    timing: `exact` takes each event to happen at its time. `interval` takes it to happen in the
        step since the time before, and holds the regime over each step. By default `exact`,
        unless so many events share a time that it has no sound maximum.
    pool_agencies: Makes each name and agency a history of its own, where the data has several
        agencies.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    scale: The ratings that are told apart: 8 letters, 22 notches, or a list from best to
        default.
    structure: `scaled` is one generator, with a downgrade and an upgrade multiplier for each
        regime. `free` gives each regime a generator of its own.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def counting_process_calibrate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    until: dt.date | str | float | None = ...,
    regimes: int = ...,
    initial: Literal["stationary", "estimated"] | Sequence[float] = ...,
    min_regime_duration: float = ...,
    starts: int = ...,
    timing: Literal["exact", "interval"] | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    latent: Literal["markov", "gamma"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate hidden regimes and their event rates, or a gamma law of rates.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    regimes: The number of regimes. They are ordered from calm to stressed.
    initial: The regimes' law when the observation starts: the stationary one, estimated, or
        given.
    min_regime_duration: The least mean duration of a regime, in years. It bounds the switching
        rates.
    starts: The number of random starting points.
    timing: `exact` takes each event to happen at its time. `interval` takes it to happen in the
        step since the time before, and holds the regime over each step. By default `exact`,
        unless so many events share a time that it has no sound maximum.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    latent: `markov`: all types' rates follow one hidden regime. `gamma`: each type has a
        constant rate, drawn from one gamma law.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def counting_process_evaluate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    covariance: Covariance | None = ...,
    parameters: CountingProcessParameters | Mapping[str, Any] = ...,
    latent: Literal["markov", "gamma"] | None = ...,
    until: dt.date | str | float | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Filter and smooth the hidden rates, and forecast the events to come.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    latent: What is hidden. It follows from `parameters`, and must agree with them if given.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def counting_process_simulate(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    parameters: CountingProcessParameters | Mapping[str, Any] = ...,
    latent: Literal["markov", "gamma"] | None = ...,
    years: float = ...,
    exposure: float = ...,
    exposure_changes: Sequence[CountingProcessExposureChange] = ...,
) -> None:
    """Draw events, and the hidden regimes or rates behind them.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    latent: What is hidden. It follows from `parameters`, and must agree with them if given.
    years: The length of the record.
    exposure: Every type's exposure at the start.
    exposure_changes: Later exposures, or at time 0 those of single types.
    """


def counting_process_batch(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window | None = ...,
    calibrate: CountingProcessCalibrate | None = ...,
    evaluate: CountingProcessBatchEvaluate | None = ...,
    layout: Literal["wide", "long"] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    until: dt.date | str | float | None = ...,
    regimes: int = ...,
    initial: Literal["stationary", "estimated"] | Sequence[float] = ...,
    min_regime_duration: float = ...,
    starts: int = ...,
    timing: Literal["exact", "interval"] | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    latent: Literal["markov", "gamma"] = ...,
    covariance: Covariance | None = ...,
    parameters: CountingProcessParameters | Mapping[str, Any] = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Runs one calibration or evaluation for each group and rolling window. One that fails is
    a row.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Rolling or expanding windows.
    calibrate: What each fit runs.
    evaluate: In place of `calibrate`.
    layout: `long` moves the estimates from the columns of `fits` to the rows of table
        `estimates`.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    regimes: The number of regimes. They are ordered from calm to stressed.
    initial: The regimes' law when the observation starts: the stationary one, estimated, or
        given.
    min_regime_duration: The least mean duration of a regime, in years. It bounds the switching
        rates.
    starts: The number of random starting points.
    timing: `exact` takes each event to happen at its time. `interval` takes it to happen in the
        step since the time before, and holds the regime over each step. By default `exact`,
        unless so many events share a time that it has no sound maximum.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    latent: `markov`: all types' rates follow one hidden regime. `gamma`: each type has a
        constant rate, drawn from one gamma law.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def counting_process_study(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    simulate: CountingProcessSimulate = ...,
    calibrate: CountingProcessStudyCalibrate = ...,
    replications: int = ...,
    intervals: Literal["robust", "hessian"] = ...,
    until: dt.date | str | float | None = ...,
    regimes: int = ...,
    initial: Literal["stationary", "estimated"] | Sequence[float] = ...,
    min_regime_duration: float = ...,
    starts: int = ...,
    timing: Literal["exact", "interval"] | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    latent: Literal["markov", "gamma"] = ...,
) -> None:
    """Simulates and calibrates many times, and gives the bias, spread and coverage.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    simulate: The truth, and the size of a sample.
    calibrate: What is run on each sample. It assumes what the simulation does.
    replications: How many samples are simulated and calibrated.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    regimes: The number of regimes. They are ordered from calm to stressed.
    initial: The regimes' law when the observation starts: the stationary one, estimated, or
        given.
    min_regime_duration: The least mean duration of a regime, in years. It bounds the switching
        rates.
    starts: The number of random starting points.
    timing: `exact` takes each event to happen at its time. `interval` takes it to happen in the
        step since the time before, and holds the regime over each step. By default `exact`,
        unless so many events share a time that it has no sound maximum.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    latent: `markov`: all types' rates follow one hidden regime. `gamma`: each type has a
        constant rate, drawn from one gamma law.
    """


def counting_process_backtest(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window = ...,
    calibrate: CountingProcessCalibrate = ...,
    horizon: float = ...,
    level: float = ...,
    outcomes: Source | None = ...,
    intervals: Literal["robust", "hessian"] = ...,
    until: dt.date | str | float | None = ...,
    regimes: int = ...,
    initial: Literal["stationary", "estimated"] | Sequence[float] = ...,
    min_regime_duration: float = ...,
    starts: int = ...,
    timing: Literal["exact", "interval"] | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    latent: Literal["markov", "gamma"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against the baseline.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    group_by: A header of the file. Each of its values is taken apart from the others.
    window: Each window's end is an origin.
    calibrate: What is fitted at each origin.
    horizon: How many years ahead each forecast looks.
    level: The chance that a forecast's band claims. The intervals of the scores are always 95%.
    outcomes: `name` and `default_date`, for a model whose data has no defaults. Its `end` says
        up to when it is complete; by default, up to the data's last date.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    regimes: The number of regimes. They are ordered from calm to stressed.
    initial: The regimes' law when the observation starts: the stationary one, estimated, or
        given.
    min_regime_duration: The least mean duration of a regime, in years. It bounds the switching
        rates.
    starts: The number of random starting points.
    timing: `exact` takes each event to happen at its time. `interval` takes it to happen in the
        step since the time before, and holds the regime over each step. By default `exact`,
        unless so many events share a time that it has no sound maximum.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    latent: `markov`: all types' rates follow one hidden regime. `gamma`: each type has a
        constant rate, drawn from one gamma law.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """
