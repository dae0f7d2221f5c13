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
    DefaultHazardBatchEvaluate,
    DefaultHazardCalibrate,
    DefaultHazardParameters,
    DefaultHazardSimulate,
    DefaultHazardStudyCalibrate,
    FactorBelief,
    GroupFit,
    JointDefaultBatchEvaluate,
    JointDefaultCalibrate,
    JointDefaultParameters,
    JointDefaultSimulate,
    JointDefaultStudyCalibrate,
    Loan,
    Position,
    QuotedPosition,
    RatingMigrationBatchEvaluate,
    RatingMigrationBond,
    RatingMigrationCalibrate,
    RatingMigrationParameters,
    RatingMigrationSimulate,
    RatingMigrationStudyCalibrate,
    RatingMigrationToday,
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
    from ..bodies import Parameters, Source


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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    parameters: StructuralParameters | Parameters = ...,
    asset_value: float | None = ...,
    equity: float | None = ...,
    equity_std: float = ...,
    default_maturity: float | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    default_maturity: The maturity if neither `maturity` nor a column gives one. A named
        calibration that had a column of maturities brings its last.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    parameters: StructuralParameters | Parameters = ...,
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
    parameters: StructuralParameters | Parameters = ...,
    asset_value: float | None = ...,
    equity: float | None = ...,
    equity_std: float = ...,
    default_maturity: float | None = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    default_maturity: The maturity if neither `maturity` nor a column gives one. A named
        calibration that had a column of maturities brings its last.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    drift: float | None = ...,
    method: Literal["joint", "per_firm", "simulated"] | None = ...,
    initial_shock: Literal["stationary", "estimated"] | None = ...,
    starts: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    rate: The risk-free rate, as a decimal, in place of those in the data or the parameters.
    horizon: A firm defaults if its assets this many years on are below debt × exp(rate ×
        horizon).
    horizons: Adds table `term_structure`, with a row for each of these years.
    dynamics: `shot_noise` has a common shock that decays. The baselines are `gbm`, with
        independent firms, and `correlated_gbm`.
    drift: Fixes every firm's drift, which a few years of data say little of.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    parameters: JointDefaultParameters | Parameters = ...,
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    rate: The risk-free rate, as a decimal, in place of those in the data or the parameters.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    parameters: JointDefaultParameters | Parameters = ...,
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] | None = ...,
    jump_rate: float | None = ...,
    shocks: Shocks | None = ...,
    debt_issues: DebtIssues | None = ...,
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
    shocks: Draws fat tails, or calm and wild spells, in place of the model's normal shocks.
    debt_issues: Lets a firm borrow and repay. Its equity stays as it was, and its assets take
        the change.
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
    drift: float | None = ...,
    method: Literal["joint", "per_firm", "simulated"] | None = ...,
    initial_shock: Literal["stationary", "estimated"] | None = ...,
    starts: int | None = ...,
    covariance: Covariance | None = ...,
    parameters: JointDefaultParameters | Parameters = ...,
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    rate: The risk-free rate, as a decimal, in place of those in the data or the parameters.
    horizon: A firm defaults if its assets this many years on are below debt × exp(rate ×
        horizon).
    horizons: Adds table `term_structure`, with a row for each of these years.
    dynamics: `shot_noise` has a common shock that decays. The baselines are `gbm`, with
        independent firms, and `correlated_gbm`.
    drift: Fixes every firm's drift, which a few years of data say little of.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    drift: float | None = ...,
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
    rate: The risk-free rate, as a decimal, in place of those in the data or the parameters.
    horizon: A firm defaults if its assets this many years on are below debt × exp(rate ×
        horizon).
    horizons: Adds table `term_structure`, with a row for each of these years.
    dynamics: `shot_noise` has a common shock that decays. The baselines are `gbm`, with
        independent firms, and `correlated_gbm`.
    drift: Fixes every firm's drift, which a few years of data say little of.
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
    drift: float | None = ...,
    method: Literal["joint", "per_firm", "simulated"] | None = ...,
    initial_shock: Literal["stationary", "estimated"] | None = ...,
    starts: int | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against independent firms.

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
    rate: The risk-free rate, as a decimal, in place of those in the data or the parameters.
    horizons: Adds table `term_structure`, with a row for each of these years.
    dynamics: `shot_noise` has a common shock that decays. The baselines are `gbm`, with
        independent firms, and `correlated_gbm`.
    drift: Fixes every firm's drift, which a few years of data say little of.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"]
    | Literal["auto"] = ...,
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate the drift, volatility and correlation of a panel's series.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    dynamics: The form of the drift.
    structure: Whether each name has its own volatility, its own correlation, or both. The drift
        is always shared. `auto` fits all four, and keeps the one with the lowest BIC.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    parameters: CorrelatedDiffusionParameters | Parameters = ...,
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] | None = ...,
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"] | None = ...,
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    structure: Follows from the parameters too.
    transform: By default that of the parameters, else `none`. With `log`, data, starting values
        and the barrier are still given in the values' own units.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    start_values: Without data, today's value of every name, or of each in the order of
        `portfolio`, or else of the parameters' names. By default the long-run mean.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    parameters: CorrelatedDiffusionParameters | Parameters = ...,
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] | None = ...,
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"] | None = ...,
    transform: Literal["none", "log"] | None = ...,
    shocks: Shocks | None = ...,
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
    structure: Follows from the parameters too.
    transform: By default that of the parameters, else `none`. With `log`, data, starting values
        and the barrier are still given in the values' own units.
    shocks: Draws fat tails, or calm and wild spells, in place of the model's normal shocks.
    portfolio_size: The number of names: by default that of the parameters or of `start_values`,
        or 10.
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
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"]
    | Literal["auto"] = ...,
    transform: Literal["none", "log"] = ...,
    lag: int = ...,
    std_errors: Literal["hessian", "bhhh", "sandwich"] = ...,
    bias_correction: bool = ...,
    bootstrap_replications: int | None = ...,
    covariance: Covariance | None = ...,
    parameters: CorrelatedDiffusionParameters | Parameters = ...,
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    structure: Whether each name has its own volatility, its own correlation, or both. The drift
        is always shared. `auto` fits all four, and keeps the one with the lowest BIC.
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
        `portfolio`, or else of the parameters' names. By default the long-run mean.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"]
    | Literal["auto"] = ...,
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
    structure: Whether each name has its own volatility, its own correlation, or both. The drift
        is always shared. `auto` fits all four, and keeps the one with the lowest BIC.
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
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"]
    | Literal["auto"] = ...,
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against each name's own random walk.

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
    structure: Whether each name has its own volatility, its own correlation, or both. The drift
        is always shared. `auto` fits all four, and keeps the one with the lowest BIC.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    horizons: The years of tables `term_structure` and `forecast`.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    portfolio: Sequence[QuotedPosition] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    unseen_regimes: Sequence[int] | None = ...,
    parameters: CdsIndexParameters | Parameters = ...,
    extraction: Literal["filter", "cross_section"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    horizons: The years of tables `term_structure` and `forecast`.
    portfolio: The positions whose loss is measured: a list, or a table with a row for each. A
        name defaults as the index's names do, unless it has its own `spread` or
        `intensity_multiplier`.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    unseen_regimes: The regimes, from 1, that the data behind `parameters` never visited. A
        named calibration brings its own; otherwise they are those that `data` does not visit.
    parameters: The hidden economy, or `{"job_id": ...}` for that of an earlier job.
    extraction: `filter` reads the regimes' probabilities from the history. `cross_section`
        reads them from each date's curve alone, by the paper's linear system and quadratic
        programme.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    shocks: Shocks | None = ...,
    asset_correlation: float = ...,
    parameters: CdsIndexParameters | Parameters = ...,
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
    shocks: Draws fat tails, or calm and wild spells, in place of the model's normal shocks.
    asset_correlation: Above 0, each year draws a common factor that moves all default rates, as
        in Vasicek's model with this correlation. Their means stay. A study then shows what the
        wrong model costs.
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
    portfolio: Sequence[QuotedPosition] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    unseen_regimes: Sequence[int] | None = ...,
    parameters: CdsIndexParameters | Parameters = ...,
    extraction: Literal["filter", "cross_section"] = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    horizons: The years of tables `term_structure` and `forecast`.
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
    portfolio: The positions whose loss is measured: a list, or a table with a row for each. A
        name defaults as the index's names do, unless it has its own `spread` or
        `intensity_multiplier`.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    unseen_regimes: The regimes, from 1, that the data behind `parameters` never visited. A
        named calibration brings its own; otherwise they are those that `data` does not visit.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    horizons: The years of tables `term_structure` and `forecast`.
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
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against a log-normal random walk.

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
    horizons: The years of tables `term_structure` and `forecast`.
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
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    macro_scenarios: Source | None = ...,
    scenario_weights: Mapping[str, float] | Sequence[float] | None = ...,
    observation: Literal["actions", "snapshots"] | None = ...,
    period_years: float | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    covariates: Sequence[str] = ...,
    covariate_lag: int = ...,
    scale: Literal["letter", "notch"] | Sequence[str | float] = ...,
    structure: Literal["scaled", "free"] = ...,
    dynamics: Literal["regimes", "cycle"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate the hidden cycle and the migration rates from rating histories or counts.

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
    macro_scenarios: A table of `scenario`, `date` and the covariates. A value covers the period
        that ends on its date. After the last date the covariates return to their sample mean.
    scenario_weights: Each scenario's weight, by name or in the table's order. By default they
        are equal.
    observation: `actions` takes each row's date as that of the change. `snapshots` takes the
        rating to have changed at some time since the issuer's row before. By default `actions`,
        but for counts and for dates across the top.
    period_years: The length of the period of counts: by default the step of their dates, or a
        year. For histories, the period over which the hidden state holds: by default the
        snapshots' step, or a month for actions with a cycle or covariates.
    pool_agencies: Makes each name and agency, or rating type, a history of its own, where there
        are several.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizon: The years ahead of the default probability, and in `evaluate` of the loss.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    covariates: The headers of the covariates, in the data or in a joined dataset. Their units
        are never converted. A joined one is its mean over each period.
    covariate_lag: A period takes a joined covariate from this many periods earlier.
    scale: The ratings that are told apart: 8 letters, 22 notches, or a list from best to
        default.
    structure: `scaled` is one generator, with a downgrade and an upgrade multiplier for each
        regime. `free` gives each regime a generator of its own.
    dynamics: `cycle` takes a continuous hidden factor in place of regimes.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    belief: Sequence[float] | None = ...,
    parameters: RatingMigrationParameters | Parameters = ...,
    today: RatingMigrationToday | None = ...,
    until: dt.date | str | float | None = ...,
    macro_scenarios: Source | None = ...,
    scenario_weights: Mapping[str, float] | Sequence[float] | None = ...,
    observation: Literal["actions", "snapshots"] | None = ...,
    period_years: float | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    portfolio: Sequence[Loan] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    unseen_regimes: Sequence[int] | None = ...,
    bonds: Sequence[RatingMigrationBond] | Source | None = ...,
    rate: float = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Migration matrices, default probabilities, bond values, and a book's risk and provision.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    belief: Today's probabilities of the regimes, in place of `parameters.initial`. A named
        calibration brings those of its last date. With data, the filter gives them instead.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    today: Where the cycle and the covariates are. A named calibration brings its own, and data
        gives them instead. By default they are at their long-run laws.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    macro_scenarios: A table of `scenario`, `date` and the covariates. A value covers the period
        that ends on its date. After the last date the covariates return to their sample mean.
    scenario_weights: Each scenario's weight, by name or in the table's order. By default they
        are equal.
    observation: `actions` takes each row's date as that of the change. `snapshots` takes the
        rating to have changed at some time since the issuer's row before. By default `actions`,
        but for counts and for dates across the top.
    period_years: The length of the period of counts: by default the step of their dates, or a
        year. For histories, the period over which the hidden state holds: by default the
        snapshots' step, or a month for actions with a cycle or covariates.
    pool_agencies: Makes each name and agency, or rating type, a history of its own, where there
        are several.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizon: The years ahead of the default probability, and in `evaluate` of the loss.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    portfolio: The loans whose loss and allowance are measured: a list, or a table with a row
        for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    unseen_regimes: The regimes, from 1, that the data behind `parameters` never visited. A
        named calibration brings its own; otherwise they are those that `data` does not visit.
    bonds: The bonds to value, as a list or a table. Together they are the portfolio of table
        `loss`.
    rate: The riskless rate that discounts `bonds`, continuously compounded.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    belief: Sequence[float] | None = ...,
    parameters: RatingMigrationParameters | Parameters = ...,
    today: RatingMigrationToday | None = ...,
    asset_correlation: float = ...,
    years: float = ...,
    start_date: dt.date | str = ...,
    portfolio_size: int = ...,
    start_ratings: Sequence[str | float] | None = ...,
    entry_rate: float = ...,
    withdrawal_rate: float = ...,
    observation: Literal["actions", "snapshots"] = ...,
    period_years: float = ...,
) -> None:
    """Draw issuers' rating histories, and the hidden state behind them.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    belief: Today's probabilities of the regimes, in place of `parameters.initial`. A named
        calibration brings those of its last date. With data, the filter gives them instead.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    today: Where the cycle and the covariates are. A named calibration brings its own, and data
        gives them instead. By default they are at their long-run laws.
    asset_correlation: Above 0, each year draws a common factor that moves all default rates, as
        in Vasicek's model with this correlation. Their means stay. A study then shows what the
        wrong model costs.
    years: The length of the histories, to the nearest day.
    start_date: The first date.
    portfolio_size: The number of issuers at the start.
    start_ratings: The first ratings, dealt to the issuers in turn; by default all but default.
    entry_rate: The mean number of new issuers in a year.
    withdrawal_rate: The rate per year at which an issuer's rating is withdrawn.
    observation: `snapshots` records the ratings only on the first date and at each period's
        end.
    period_years: The years between snapshots.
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
    macro_scenarios: Source | None = ...,
    scenario_weights: Mapping[str, float] | Sequence[float] | None = ...,
    observation: Literal["actions", "snapshots"] | None = ...,
    period_years: float | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    covariates: Sequence[str] = ...,
    covariate_lag: int = ...,
    scale: Literal["letter", "notch"] | Sequence[str | float] = ...,
    structure: Literal["scaled", "free"] = ...,
    dynamics: Literal["regimes", "cycle"] = ...,
    covariance: Covariance | None = ...,
    belief: Sequence[float] | None = ...,
    parameters: RatingMigrationParameters | Parameters = ...,
    today: RatingMigrationToday | None = ...,
    portfolio: Sequence[Loan] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    unseen_regimes: Sequence[int] | None = ...,
    bonds: Sequence[RatingMigrationBond] | Source | None = ...,
    rate: float = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    macro_scenarios: A table of `scenario`, `date` and the covariates. A value covers the period
        that ends on its date. After the last date the covariates return to their sample mean.
    scenario_weights: Each scenario's weight, by name or in the table's order. By default they
        are equal.
    observation: `actions` takes each row's date as that of the change. `snapshots` takes the
        rating to have changed at some time since the issuer's row before. By default `actions`,
        but for counts and for dates across the top.
    period_years: The length of the period of counts: by default the step of their dates, or a
        year. For histories, the period over which the hidden state holds: by default the
        snapshots' step, or a month for actions with a cycle or covariates.
    pool_agencies: Makes each name and agency, or rating type, a history of its own, where there
        are several.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizon: The years ahead of the default probability, and in `evaluate` of the loss.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    covariates: The headers of the covariates, in the data or in a joined dataset. Their units
        are never converted. A joined one is its mean over each period.
    covariate_lag: A period takes a joined covariate from this many periods earlier.
    scale: The ratings that are told apart: 8 letters, 22 notches, or a list from best to
        default.
    structure: `scaled` is one generator, with a downgrade and an upgrade multiplier for each
        regime. `free` gives each regime a generator of its own.
    dynamics: `cycle` takes a continuous hidden factor in place of regimes.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    belief: Today's probabilities of the regimes, in place of `parameters.initial`. A named
        calibration brings those of its last date. With data, the filter gives them instead.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    today: Where the cycle and the covariates are. A named calibration brings its own, and data
        gives them instead. By default they are at their long-run laws.
    portfolio: The loans whose loss and allowance are measured: a list, or a table with a row
        for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    unseen_regimes: The regimes, from 1, that the data behind `parameters` never visited. A
        named calibration brings its own; otherwise they are those that `data` does not visit.
    bonds: The bonds to value, as a list or a table. Together they are the portfolio of table
        `loss`.
    rate: The riskless rate that discounts `bonds`, continuously compounded.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    macro_scenarios: Source | None = ...,
    scenario_weights: Mapping[str, float] | Sequence[float] | None = ...,
    observation: Literal["actions", "snapshots"] | None = ...,
    period_years: float | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    covariates: Sequence[str] = ...,
    covariate_lag: int = ...,
    scale: Literal["letter", "notch"] | Sequence[str | float] = ...,
    structure: Literal["scaled", "free"] = ...,
    dynamics: Literal["regimes", "cycle"] = ...,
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
    macro_scenarios: A table of `scenario`, `date` and the covariates. A value covers the period
        that ends on its date. After the last date the covariates return to their sample mean.
    scenario_weights: Each scenario's weight, by name or in the table's order. By default they
        are equal.
    observation: `actions` takes each row's date as that of the change. `snapshots` takes the
        rating to have changed at some time since the issuer's row before. By default `actions`,
        but for counts and for dates across the top.
    period_years: The length of the period of counts: by default the step of their dates, or a
        year. For histories, the period over which the hidden state holds: by default the
        snapshots' step, or a month for actions with a cycle or covariates.
    pool_agencies: Makes each name and agency, or rating type, a history of its own, where there
        are several.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizon: The years ahead of the default probability, and in `evaluate` of the loss.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    covariates: The headers of the covariates, in the data or in a joined dataset. Their units
        are never converted. A joined one is its mean over each period.
    covariate_lag: A period takes a joined covariate from this many periods earlier.
    scale: The ratings that are told apart: 8 letters, 22 notches, or a list from best to
        default.
    structure: `scaled` is one generator, with a downgrade and an upgrade multiplier for each
        regime. `free` gives each regime a generator of its own.
    dynamics: `cycle` takes a continuous hidden factor in place of regimes.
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
    macro_scenarios: Source | None = ...,
    scenario_weights: Mapping[str, float] | Sequence[float] | None = ...,
    observation: Literal["actions", "snapshots"] | None = ...,
    period_years: float | None = ...,
    pool_agencies: bool = ...,
    skip_unknown: bool = ...,
    horizons: Sequence[float] = ...,
    covariates: Sequence[str] = ...,
    covariate_lag: int = ...,
    scale: Literal["letter", "notch"] | Sequence[str | float] = ...,
    structure: Literal["scaled", "free"] = ...,
    dynamics: Literal["regimes", "cycle"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against one regime.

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
    macro_scenarios: A table of `scenario`, `date` and the covariates. A value covers the period
        that ends on its date. After the last date the covariates return to their sample mean.
    scenario_weights: Each scenario's weight, by name or in the table's order. By default they
        are equal.
    observation: `actions` takes each row's date as that of the change. `snapshots` takes the
        rating to have changed at some time since the issuer's row before. By default `actions`,
        but for counts and for dates across the top.
    period_years: The length of the period of counts: by default the step of their dates, or a
        year. For histories, the period over which the hidden state holds: by default the
        snapshots' step, or a month for actions with a cycle or covariates.
    pool_agencies: Makes each name and agency, or rating type, a history of its own, where there
        are several.
    skip_unknown: Leaves out, with a warning, the rows whose symbol is unknown. By default they
        are refused.
    horizons: The years of tables `transition_matrix` and `term_structure`.
    covariates: The headers of the covariates, in the data or in a joined dataset. Their units
        are never converted. A joined one is its mean over each period.
    covariate_lag: A period takes a joined covariate from this many periods earlier.
    scale: The ratings that are told apart: 8 letters, 22 notches, or a list from best to
        default.
    structure: `scaled` is one generator, with a downgrade and an upgrade multiplier for each
        regime. `free` gives each regime a generator of its own.
    dynamics: `cycle` takes a continuous hidden factor in place of regimes.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    depleting: bool = ...,
    observation: Literal["events", "snapshots"] = ...,
    period_years: float | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    horizon: float = ...,
    exposure: float | Mapping[str, float] | None = ...,
    latent: Literal["markov", "gamma"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    depleting: Each event removes one from its type's exposure, as a default does: in the data
        until a row sets it anew, in the forecast, and in a simulation.
    observation: `events`: a row's events happen at its time, and its exposure holds from then
        on. `snapshots`: a row has the total of the period that ends there, and that period's
        exposure.
    period_years: The length of each period of `snapshots`. By default, the smallest step
        between rows.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    horizon: The years of table `event_count`.
    exposure: The exposure of the forecast, for every type or by type. By default the data's
        last, or 1 without data.
    latent: `markov`: all types' rates follow one hidden regime. `gamma`: each type has a
        constant rate, drawn from one gamma law.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    belief: Sequence[float] | None = ...,
    parameters: CountingProcessParameters | Parameters = ...,
    latent: Literal["markov", "gamma"] | None = ...,
    until: dt.date | str | float | None = ...,
    depleting: bool = ...,
    observation: Literal["events", "snapshots"] = ...,
    period_years: float | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    horizon: float = ...,
    exposure: float | Mapping[str, float] | None = ...,
    unseen_regimes: Sequence[int] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    belief: Today's probabilities of the regimes, in place of `parameters.initial`. A named
        calibration brings those of its last date. With data, the filter gives them instead.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    latent: What is hidden. It follows from `parameters`, and must agree with them if given.
    until: When the observation ends, as a date or, if the data has `time`, in years. By default
        it is `data.end`, or else the last row.
    depleting: Each event removes one from its type's exposure, as a default does: in the data
        until a row sets it anew, in the forecast, and in a simulation.
    observation: `events`: a row's events happen at its time, and its exposure holds from then
        on. `snapshots`: a row has the total of the period that ends there, and that period's
        exposure.
    period_years: The length of each period of `snapshots`. By default, the smallest step
        between rows.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    horizon: The years of table `event_count`.
    exposure: The exposure of the forecast, for every type or by type. By default the data's
        last, or 1 without data.
    unseen_regimes: The regimes, from 1, that the data behind `parameters` never visited. A
        named calibration brings its own; otherwise they are those that `data` does not visit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    belief: Sequence[float] | None = ...,
    parameters: CountingProcessParameters | Parameters = ...,
    latent: Literal["markov", "gamma"] | None = ...,
    depleting: bool = ...,
    asset_correlation: float = ...,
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
    belief: Today's probabilities of the regimes, in place of `parameters.initial`. A named
        calibration brings those of its last date. With data, the filter gives them instead.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    latent: What is hidden. It follows from `parameters`, and must agree with them if given.
    depleting: Each event removes one from its type's exposure, as a default does: in the data
        until a row sets it anew, in the forecast, and in a simulation.
    asset_correlation: Above 0, each year draws a common factor that moves all default rates, as
        in Vasicek's model with this correlation. Their means stay. A study then shows what the
        wrong model costs.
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
    depleting: bool = ...,
    observation: Literal["events", "snapshots"] = ...,
    period_years: float | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    horizon: float = ...,
    exposure: float | Mapping[str, float] | None = ...,
    latent: Literal["markov", "gamma"] = ...,
    covariance: Covariance | None = ...,
    belief: Sequence[float] | None = ...,
    parameters: CountingProcessParameters | Parameters = ...,
    unseen_regimes: Sequence[int] | None = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    depleting: Each event removes one from its type's exposure, as a default does: in the data
        until a row sets it anew, in the forecast, and in a simulation.
    observation: `events`: a row's events happen at its time, and its exposure holds from then
        on. `snapshots`: a row has the total of the period that ends there, and that period's
        exposure.
    period_years: The length of each period of `snapshots`. By default, the smallest step
        between rows.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    horizon: The years of table `event_count`.
    exposure: The exposure of the forecast, for every type or by type. By default the data's
        last, or 1 without data.
    latent: `markov`: all types' rates follow one hidden regime. `gamma`: each type has a
        constant rate, drawn from one gamma law.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    belief: Today's probabilities of the regimes, in place of `parameters.initial`. A named
        calibration brings those of its last date. With data, the filter gives them instead.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    unseen_regimes: The regimes, from 1, that the data behind `parameters` never visited. A
        named calibration brings its own; otherwise they are those that `data` does not visit.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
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
    depleting: bool = ...,
    observation: Literal["events", "snapshots"] = ...,
    period_years: float | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    horizon: float = ...,
    exposure: float | Mapping[str, float] | None = ...,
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
    depleting: Each event removes one from its type's exposure, as a default does: in the data
        until a row sets it anew, in the forecast, and in a simulation.
    observation: `events`: a row's events happen at its time, and its exposure holds from then
        on. `snapshots`: a row has the total of the period that ends there, and that period's
        exposure.
    period_years: The length of each period of `snapshots`. By default, the smallest step
        between rows.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    horizon: The years of table `event_count`.
    exposure: The exposure of the forecast, for every type or by type. By default the data's
        last, or 1 without data.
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
    depleting: bool = ...,
    observation: Literal["events", "snapshots"] = ...,
    period_years: float | None = ...,
    origin: dt.date | str | float | None = ...,
    horizons: Sequence[float] = ...,
    exposure: float | Mapping[str, float] | None = ...,
    latent: Literal["markov", "gamma"] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against one regime.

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
    depleting: Each event removes one from its type's exposure, as a default does: in the data
        until a row sets it anew, in the forecast, and in a simulation.
    observation: `events`: a row's events happen at its time, and its exposure holds from then
        on. `snapshots`: a row has the total of the period that ends there, and that period's
        exposure.
    period_years: The length of each period of `snapshots`. By default, the smallest step
        between rows.
    origin: When the observation starts, as a date or, if the data has `time`, in years. Without
        it the first row is the origin, and is not an event.
    horizons: The years of table `term_structure`.
    exposure: The exposure of the forecast, for every type or by type. By default the data's
        last, or 1 without data.
    latent: `markov`: all types' rates follow one hidden regime. `gamma`: each type has a
        constant rate, drawn from one gamma law.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def default_hazard_calibrate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    covariates: Sequence[str] = ...,
    covariate_lag: int = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    grades: Mapping[str, float] | None = ...,
    link: Literal["probit", "logit"] = ...,
    dynamics: Literal["independent", "autoregressive", "none"] = ...,
    knots: Mapping[str, Sequence[float]] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Estimate default probabilities and the asset correlation from counts or firms' rows.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    intervals: `robust` widens an interval where the data is less regular than the model
        assumes, as with fat tails or calm and wild spells. `hessian` holds only if the model is
        true.
    covariates: The headers of the covariates, in the data or in a joined dataset. Their units
        are never converted. A joined one is its mean over each period.
    covariate_lag: A period takes a joined covariate from this many periods earlier.
    horizon: The years ahead of table `forecasts`, and in `evaluate` of the count and the loss.
    horizons: The years of table `term_structure`.
    grades: Maps each label to its highest default probability. Adds `implied_rating` to
        `forecasts`.
    link: The normal law, or the logistic.
    dynamics: The hidden factor is drawn anew each period, or persists, or is left out.
    knots: Lets a covariate act through a monotone piecewise-linear curve, flat outside these
        knots.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def default_hazard_evaluate(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    covariance: Covariance | None = ...,
    parameters: DefaultHazardParameters | Parameters = ...,
    belief: FactorBelief | None = ...,
    obligors: int | Mapping[str, int] | None = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    grades: Mapping[str, float] | None = ...,
    portfolio: Sequence[Loan] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    macro_scenarios: Source | None = ...,
    scenario_weights: Mapping[str, float] | Sequence[float] | None = ...,
    covariate_values: Mapping[str, float | Sequence[float]] = ...,
    covariate_lag: int = ...,
    loading_interval: Sequence[Any] | None = ...,
    forecast_start: dt.date | str | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Default probabilities, the law of the count, and a book's loss and allowance.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    belief: The factor's law in the last period. A named calibration brings its own. Data that
        has outcomes takes its place.
    obligors: The obligors of each segment, or of every one. A named calibration brings its last
        ones.
    horizon: The years ahead of table `forecasts`, and in `evaluate` of the count and the loss.
    horizons: The years of table `term_structure`.
    grades: Maps each label to its highest default probability. Adds `implied_rating` to
        `forecasts`.
    portfolio: The loans whose loss and allowance are measured: a list, or a table with a row
        for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    macro_scenarios: A table of `scenario`, `date` and the covariates. A value covers the period
        that ends on its date. After the last date the covariates return to their sample mean.
    scenario_weights: Each scenario's weight, by name or in the table's order. By default they
        are equal.
    covariate_values: A covariate's value for all obligors, or its values in the coming periods,
        of which the last holds. A named calibration brings those of its shared covariates.
    covariate_lag: A period takes a joined covariate, or a scenario's, from this many periods
        earlier.
    loading_interval: The 95% interval of the loading, for that of the asset correlation. A
        named calibration brings its own.
    forecast_start: Without data, the date from which the forecast runs, to which scenarios are
        aligned. A named calibration brings its own.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def default_hazard_simulate(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    parameters: DefaultHazardParameters | Parameters = ...,
    belief: FactorBelief | None = ...,
    obligors: int | Mapping[str, int] | None = ...,
    shocks: Shocks | None = ...,
    periods: int = ...,
    covariate_paths: Mapping[str, Sequence[float]] = ...,
    start_date: dt.date | str = ...,
) -> None:
    """Draw a history of defaults, and the hidden factor behind it.

    seed: Fixes every random draw. Without it a simulation draws a seed, and reports it.
    tables: The names of the tables wanted, or `[]` for none. By default, all of them.
    label: A text that the job shows, and that jobs can be listed by. It is no part of the
        digest.
    metadata: Texts that the job shows. They are no part of the digest.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    belief: The factor's law in the last period. A named calibration brings its own. Data that
        has outcomes takes its place.
    obligors: The obligors of each segment, or of every one. A named calibration brings its last
        ones.
    shocks: Draws fat tails, or calm and wild spells, in place of the model's normal shocks.
    periods: The length of the history.
    covariate_paths: A shared covariate's value in each period; the last holds. By default it is
        drawn.
    start_date: A day in the first month of the first period.
    """


def default_hazard_batch(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window | None = ...,
    calibrate: DefaultHazardCalibrate | None = ...,
    evaluate: DefaultHazardBatchEvaluate | None = ...,
    layout: Literal["wide", "long"] = ...,
    intervals: Literal["robust", "hessian"] = ...,
    covariates: Sequence[str] = ...,
    covariate_lag: int = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    grades: Mapping[str, float] | None = ...,
    link: Literal["probit", "logit"] = ...,
    dynamics: Literal["independent", "autoregressive", "none"] = ...,
    knots: Mapping[str, Sequence[float]] = ...,
    covariance: Covariance | None = ...,
    parameters: DefaultHazardParameters | Parameters = ...,
    belief: FactorBelief | None = ...,
    obligors: int | Mapping[str, int] | None = ...,
    portfolio: Sequence[Loan] | Source | None = ...,
    levels: Sequence[float] = ...,
    scenarios: int | None = ...,
    macro_scenarios: Source | None = ...,
    scenario_weights: Mapping[str, float] | Sequence[float] | None = ...,
    covariate_values: Mapping[str, float | Sequence[float]] = ...,
    loading_interval: Sequence[Any] | None = ...,
    forecast_start: dt.date | str | None = ...,
    groups: Mapping[str, GroupFit] | None = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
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
    covariates: The headers of the covariates, in the data or in a joined dataset. Their units
        are never converted. A joined one is its mean over each period.
    covariate_lag: A period takes a joined covariate from this many periods earlier.
    horizon: The years ahead of table `forecasts`, and in `evaluate` of the count and the loss.
    horizons: The years of table `term_structure`.
    grades: Maps each label to its highest default probability. Adds `implied_rating` to
        `forecasts`.
    link: The normal law, or the logistic.
    dynamics: The hidden factor is drawn anew each period, or persists, or is left out.
    knots: Lets a covariate act through a monotone piecewise-linear curve, flat outside these
        knots.
    covariance: That of the estimates behind `parameters`, for the bands. A named calibration
        brings its own. With none, the bands are null.
    parameters: The model, or `{"job_id": ...}` for that of an earlier job.
    belief: The factor's law in the last period. A named calibration brings its own. Data that
        has outcomes takes its place.
    obligors: The obligors of each segment, or of every one. A named calibration brings its last
        ones.
    portfolio: The loans whose loss and allowance are measured: a list, or a table with a row
        for each.
    levels: Confidence levels of value at risk and expected shortfall.
    scenarios: The Monte Carlo size, where a figure is not exact: by default 100,000, or as few
        as 1,000 for very many names.
    macro_scenarios: A table of `scenario`, `date` and the covariates. A value covers the period
        that ends on its date. After the last date the covariates return to their sample mean.
    scenario_weights: Each scenario's weight, by name or in the table's order. By default they
        are equal.
    covariate_values: A covariate's value for all obligors, or its values in the coming periods,
        of which the last holds. A named calibration brings those of its shared covariates.
    loading_interval: The 95% interval of the loading, for that of the asset correlation. A
        named calibration brings its own.
    forecast_start: Without data, the date from which the forecast runs, to which scenarios are
        aligned. A named calibration brings its own.
    groups: Filled in by naming a batch: each group's last fit.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """


def default_hazard_study(
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    simulate: DefaultHazardSimulate = ...,
    calibrate: DefaultHazardStudyCalibrate = ...,
    replications: int = ...,
    intervals: Literal["robust", "hessian"] = ...,
    covariates: Sequence[str] = ...,
    covariate_lag: int = ...,
    horizon: float = ...,
    horizons: Sequence[float] = ...,
    grades: Mapping[str, float] | None = ...,
    link: Literal["probit", "logit"] = ...,
    dynamics: Literal["independent", "autoregressive", "none"] = ...,
    knots: Mapping[str, Sequence[float]] = ...,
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
    covariates: The headers of the covariates, in the data or in a joined dataset. Their units
        are never converted. A joined one is its mean over each period.
    covariate_lag: A period takes a joined covariate from this many periods earlier.
    horizon: The years ahead of table `forecasts`, and in `evaluate` of the count and the loss.
    horizons: The years of table `term_structure`.
    grades: Maps each label to its highest default probability. Adds `implied_rating` to
        `forecasts`.
    link: The normal law, or the logistic.
    dynamics: The hidden factor is drawn anew each period, or persists, or is left out.
    knots: Lets a covariate act through a monotone piecewise-linear curve, flat outside these
        knots.
    """


def default_hazard_backtest(
    data: Source | None = None,
    *,
    seed: int | None = ...,
    tables: Sequence[str] | None = ...,
    label: str | None = ...,
    metadata: Mapping[str, str] = ...,
    group_by: str | None = ...,
    window: Window = ...,
    calibrate: DefaultHazardCalibrate = ...,
    horizon: float = ...,
    level: float = ...,
    outcomes: Source | None = ...,
    intervals: Literal["robust", "hessian"] = ...,
    covariates: Sequence[str] = ...,
    covariate_lag: int = ...,
    horizons: Sequence[float] = ...,
    grades: Mapping[str, float] | None = ...,
    link: Literal["probit", "logit"] = ...,
    dynamics: Literal["independent", "autoregressive", "none"] = ...,
    knots: Mapping[str, Sequence[float]] = ...,
    roles: Mapping[str, str | None] = ...,
    where: Mapping[str, Sequence[str | float] | str | float] = ...,
    start: dt.date | str | float | None = ...,
    end: dt.date | str | float | None = ...,
    units: Mapping[str, Literal["decimal", "percent", "bp"]] = ...,
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]] = ...,
    scales: Mapping[str, float] = ...,
    missing: Mapping[str, Sequence[float]] = ...,
    periods_per_year: float | None = ...,
    table: str | None = ...,
    join: Source | Sequence[Source] = ...,
) -> None:
    """Scores forecasts on what followed them, against no hidden factor.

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
    covariates: The headers of the covariates, in the data or in a joined dataset. Their units
        are never converted. A joined one is its mean over each period.
    covariate_lag: A period takes a joined covariate from this many periods earlier.
    horizons: The years of table `term_structure`.
    grades: Maps each label to its highest default probability. Adds `implied_rating` to
        `forecasts`.
    link: The normal law, or the logistic.
    dynamics: The hidden factor is drawn anew each period, or persists, or is left out.
    knots: Lets a covariate act through a monotone piecewise-linear curve, flat outside these
        knots.
    roles: The column for each role, where its header does not tell. `null` leaves a role unset.
    where: Keep the rows whose column, by the file's own header, holds one of these values.
    start: The first date observed, inclusive; a number of years if the data has `time`.
    end: The last date observed, inclusive; a number of years if the data has `time`.
    units: The unit of a rate, a volatility or a spread, by role.
    time_units: What `time` counts, or the period that a rate or a volatility is for, if not a
        year.
    scales: A factor by role, to bring money to one unit. It overrides what the role's header
        states.
    missing: The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none
        does.
    periods_per_year: Makes each distinct date one equal step. Without it, steps follow the
        dates.
    table: The name of that job's table, such as `forecasts`.
    join: Datasets whose columns are added, such as quarterly debt to daily equity.
    """
