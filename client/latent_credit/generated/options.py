"""The objects within a request. Written by `make openapi`."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

if TYPE_CHECKING:
    from ..bodies import Parameters, Source


class ReadOptions(TypedDict, total=False):
    sheet: str | None
    encoding: str | None
    delimiter: Literal[",", ";", "|", "\t"] | Literal["comma", "semicolon", "pipe", "tab"] | None
    decimal: Literal[".", ","] | Literal["point", "comma"] | None
    date_order: Literal["day_first", "month_first", "year_first"] | None
    header_row: int | None
    day_zero: Literal["excel", "stata", "unix", "matlab"] | None
    time_zone: str | None
    member: str | None


class StructuralTimeVariation(TypedDict, total=False):
    drift: StructuralShape | None
    volatility: StructuralShape | None


class Covariance(TypedDict, total=False):
    names: Sequence[str]
    matrix: Sequence[Sequence[float]] | None
    blocks: Sequence[Sequence[Sequence[float]]]
    factors: Sequence[Sequence[float]]


class StructuralParameters(TypedDict, total=False):
    drift: float | StructuralCurve
    volatility: float | StructuralCurve
    noise: float


class DebtIssues(TypedDict, total=False):
    mean: float
    std: float
    per_year: float


class Shocks(TypedDict, total=False):
    degrees_of_freedom: float | None
    garch: Garch | None


class Window(TypedDict, total=False):
    months: int
    step_months: int
    expanding: bool
    ends: Sequence[dt.date | str | float] | Literal["last"] | None


class StructuralCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source
    intervals: Literal["robust", "hessian"]
    maturity: float | None
    fixed_maturity: bool
    payout: float
    barrier_ratio: float
    condition_on_survival: bool
    debt_changes: Literal["financing", "returns"]
    debt_fill: Literal["linear", "previous"]
    smooth_debt: bool
    debt_lag_days: int
    debt: float | None
    rate: float | None
    horizons: Sequence[float]
    method: Literal["mle", "kmv", "two_equation", "em", "filter"]
    drift: float | None
    time_variation: StructuralTimeVariation | None


class StructuralBatchEvaluate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source | None
    covariance: Covariance | None
    maturity: float | None
    fixed_maturity: bool
    payout: float
    barrier_ratio: float
    condition_on_survival: bool
    debt_changes: Literal["financing", "returns"]
    debt_fill: Literal["linear", "previous"]
    smooth_debt: bool
    debt_lag_days: int
    debt: float | None
    rate: float | None
    horizons: Sequence[float]
    parameters: StructuralParameters | Parameters
    asset_value: float | None
    equity: float | None
    equity_std: float
    default_maturity: float | None
    groups: Mapping[str, GroupFit] | None


class GroupFit(TypedDict, total=False):
    brought: Mapping[str, Any]
    warnings: Sequence[Notice]
    start: str | float | None
    end: str | float | None
    figures: Mapping[str, float]


class StructuralSimulate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    maturity: float | None
    fixed_maturity: bool
    payout: float
    barrier_ratio: float
    condition_on_survival: bool
    debt_issues: DebtIssues | None
    shocks: Shocks | None
    parameters: StructuralParameters | Parameters
    asset_value: float | None
    equity: float | None
    debt: float
    rate: float
    steps: int
    periods_per_year: float


class StructuralStudyCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Selection
    intervals: Literal["robust", "hessian"]
    maturity: float | None
    fixed_maturity: bool
    payout: float
    barrier_ratio: float
    condition_on_survival: bool
    debt_changes: Literal["financing", "returns"]
    debt_fill: Literal["linear", "previous"]
    smooth_debt: bool
    debt_lag_days: int
    debt: float | None
    rate: float | None
    horizons: Sequence[float]
    method: Literal["mle", "kmv", "two_equation", "em", "filter"]
    drift: float | None
    time_variation: StructuralTimeVariation | None


class JointDefaultParameters(TypedDict, total=False):
    firms: Sequence[JointDefaultFirm]
    correlation: Sequence[Sequence[float]] | None
    shock_covariance: Sequence[Sequence[float]] | None
    rate: float | None


class Position(TypedDict, total=False):
    name: str
    exposure: float
    recovery: float


class JointDefaultCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source
    intervals: Literal["robust", "hessian"]
    debt_changes: Literal["financing", "returns"]
    debt_fill: Literal["linear", "previous"]
    smooth_debt: bool
    debt_lag_days: int
    rate: float | None
    horizon: float
    horizons: Sequence[float] | None
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"]
    drift: float | None
    method: Literal["joint", "per_firm", "simulated"] | None
    initial_shock: Literal["stationary", "estimated"] | None
    starts: int | None


class JointDefaultBatchEvaluate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source | None
    covariance: Covariance | None
    parameters: JointDefaultParameters | Parameters
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] | None
    jump_rate: float | None
    debt_changes: Literal["financing", "returns"]
    debt_fill: Literal["linear", "previous"]
    smooth_debt: bool
    debt_lag_days: int
    rate: float | None
    horizon: float
    horizons: Sequence[float] | None
    portfolio: Sequence[Position] | Source | None
    levels: Sequence[float]
    scenarios: int | None
    method: Literal["integration", "simulation"] | None
    groups: Mapping[str, GroupFit] | None


class JointDefaultSimulate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    parameters: JointDefaultParameters | Parameters
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"] | None
    jump_rate: float | None
    shocks: Shocks | None
    debt_issues: DebtIssues | None
    steps: int
    periods_per_year: float
    rate: float | None


class JointDefaultStudyCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Selection
    intervals: Literal["robust", "hessian"]
    debt_changes: Literal["financing", "returns"]
    debt_fill: Literal["linear", "previous"]
    smooth_debt: bool
    debt_lag_days: int
    rate: float | None
    horizon: float
    horizons: Sequence[float] | None
    dynamics: Literal["shot_noise", "gbm", "correlated_gbm"]
    drift: float | None
    method: Literal["joint", "per_firm", "simulated"] | None
    initial_shock: Literal["stationary", "estimated"] | None
    starts: int | None


class CorrelatedDiffusionParameters(TypedDict, total=False):
    reversion_speed: float | None
    long_run_mean: float | None
    drift: float | None
    volatility: float | Mapping[str, float]
    correlation: float | Mapping[str, float]
    transform: Literal["none", "log"] | None


class CorrelatedDiffusionUniform(TypedDict, total=False):
    uniform: Sequence[float]


class CorrelatedDiffusionCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source
    intervals: Literal["robust", "hessian"]
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"]
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"] | Literal["auto"]
    transform: Literal["none", "log"]
    lag: int
    std_errors: Literal["hessian", "bhhh", "sandwich"]
    bias_correction: bool
    bootstrap_replications: int | None


class CorrelatedDiffusionBatchEvaluate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source | None
    covariance: Covariance | None
    parameters: CorrelatedDiffusionParameters | Parameters
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] | None
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"] | None
    transform: Literal["none", "log"] | None
    portfolio: Sequence[Position] | Source | None
    levels: Sequence[float]
    scenarios: int | None
    start_values: float | Sequence[float] | None
    portfolio_size: int | None
    lag: int
    barrier: float | None
    barrier_side: Literal["below", "above"]
    horizon: float
    horizons: Sequence[float]
    steps: int | None
    groups: Mapping[str, GroupFit] | None


class CorrelatedDiffusionSimulate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    parameters: CorrelatedDiffusionParameters | Parameters
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"] | None
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"] | None
    transform: Literal["none", "log"] | None
    shocks: Shocks | None
    portfolio_size: int | None
    start_values: float | Sequence[float] | CorrelatedDiffusionUniform | None
    steps: int
    periods_per_year: float


class CorrelatedDiffusionStudyCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Selection
    intervals: Literal["robust", "hessian"]
    dynamics: Literal["zero_drift", "constant_drift", "mean_reverting"]
    structure: Literal["common", "own_volatility", "own_correlation", "own_both"] | Literal["auto"]
    transform: Literal["none", "log"]
    lag: int
    std_errors: Literal["hessian", "bhhh", "sandwich"]
    bias_correction: bool
    bootstrap_replications: int | None


class QuotedPosition(TypedDict, total=False):
    name: str
    exposure: float
    recovery: float
    spread: float | None
    intensity_multiplier: float | None


class CdsIndexParameters(TypedDict, total=False):
    switching: Sequence[Sequence[float]]
    intensities: Sequence[float]
    signal: float
    initial: Sequence[float] | None
    pricing_errors: Mapping[str, float] | None


class CdsIndexCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source
    intervals: Literal["robust", "hessian"]
    portfolio_size: int
    recovery: float
    risk_premium: float | Sequence[float] | Mapping[str, float]
    maturity: float
    maturities: Mapping[str, float] | None
    rate: float
    exclude_rolls: bool
    horizon: float
    horizons: Sequence[float]
    regimes: int
    likelihood: Literal["spread", "paper"]
    bounds: Mapping[str, Sequence[float | None]]
    starts: int | None


class CdsIndexBatchEvaluate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source | None
    covariance: Covariance | None
    portfolio_size: int
    recovery: float
    risk_premium: float | Sequence[float] | Mapping[str, float]
    maturity: float
    maturities: Mapping[str, float] | None
    rate: float
    exclude_rolls: bool
    horizon: float
    horizons: Sequence[float]
    portfolio: Sequence[QuotedPosition] | Source | None
    levels: Sequence[float]
    scenarios: int | None
    unseen_regimes: Sequence[int] | None
    parameters: CdsIndexParameters | Parameters
    extraction: Literal["filter", "cross_section"]
    groups: Mapping[str, GroupFit] | None


class CdsIndexSimulate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    portfolio_size: int
    recovery: float
    risk_premium: float | Sequence[float] | Mapping[str, float]
    maturity: float
    maturities: Mapping[str, float] | None
    rate: float
    shocks: Shocks | None
    asset_correlation: float
    parameters: CdsIndexParameters | Parameters
    steps: int
    periods_per_year: float


class CdsIndexStudyCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Selection
    intervals: Literal["robust", "hessian"]
    portfolio_size: int
    recovery: float
    risk_premium: float | Sequence[float] | Mapping[str, float]
    maturity: float
    maturities: Mapping[str, float] | None
    rate: float
    exclude_rolls: bool
    horizon: float
    horizons: Sequence[float]
    regimes: int
    likelihood: Literal["spread", "paper"]
    bounds: Mapping[str, Sequence[float | None]]
    starts: int | None


class RatingMigrationParameters(TypedDict, total=False):
    ratings: Sequence[str | float]
    switching: Sequence[Sequence[float]]
    generators: Sequence[Sequence[Sequence[float]]]
    initial: Sequence[float] | None
    timing: Literal["exact", "interval"]
    period_years: float | None
    loadings: RatingMigrationEffects | None
    persistence: float
    coefficients: Mapping[str, RatingMigrationEffects]
    covariate_ranges: Mapping[str, CovariateRange]
    covariate_lag: int


class RatingMigrationToday(TypedDict, total=False):
    as_of: dt.date | str | None
    factor_mean: float
    factor_std: float
    covariates: Mapping[str, Sequence[float]]


class Loan(TypedDict, total=False):
    name: str | None
    exposure: float
    recovery: float
    rating: str | None
    segment: str | None
    maturity: float | None
    effective_rate: float
    amortisation: Literal["bullet", "linear"]
    stage: int


class RatingMigrationBond(TypedDict, total=False):
    name: str | None
    rating: str | float
    coupon: float | Mapping[str, float] | Sequence[float]
    principal: float | Mapping[str, float] | Sequence[float]
    maturity: float
    recovery: float


class RatingMigrationCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source
    intervals: Literal["robust", "hessian"]
    until: dt.date | str | float | None
    regimes: int
    initial: Literal["stationary", "estimated"] | Sequence[float]
    min_regime_duration: float
    starts: int
    timing: Literal["exact", "interval"] | None
    macro_scenarios: Source | None
    scenario_weights: Mapping[str, float] | Sequence[float] | None
    observation: Literal["actions", "snapshots"] | None
    period_years: float | None
    pool_agencies: bool
    skip_unknown: bool
    horizon: float
    horizons: Sequence[float]
    covariates: Sequence[str]
    covariate_lag: int
    scale: Literal["letter", "notch"] | Sequence[str | float]
    structure: Literal["scaled", "free"]
    dynamics: Literal["regimes", "cycle"]


class RatingMigrationBatchEvaluate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source | None
    covariance: Covariance | None
    belief: Sequence[float] | None
    parameters: RatingMigrationParameters | Parameters
    today: RatingMigrationToday | None
    until: dt.date | str | float | None
    macro_scenarios: Source | None
    scenario_weights: Mapping[str, float] | Sequence[float] | None
    observation: Literal["actions", "snapshots"] | None
    period_years: float | None
    pool_agencies: bool
    skip_unknown: bool
    horizon: float
    horizons: Sequence[float]
    portfolio: Sequence[Loan] | Source | None
    levels: Sequence[float]
    scenarios: int | None
    unseen_regimes: Sequence[int] | None
    bonds: Sequence[RatingMigrationBond] | Source | None
    rate: float
    groups: Mapping[str, GroupFit] | None


class RatingMigrationSimulate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    belief: Sequence[float] | None
    parameters: RatingMigrationParameters | Parameters
    today: RatingMigrationToday | None
    asset_correlation: float
    years: float
    start_date: dt.date | str
    portfolio_size: int
    start_ratings: Sequence[str | float] | None
    entry_rate: float
    withdrawal_rate: float
    observation: Literal["actions", "snapshots"]
    period_years: float


class RatingMigrationStudyCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Selection
    intervals: Literal["robust", "hessian"]
    until: dt.date | str | float | None
    regimes: int
    initial: Literal["stationary", "estimated"] | Sequence[float]
    min_regime_duration: float
    starts: int
    timing: Literal["exact", "interval"] | None
    macro_scenarios: Source | None
    scenario_weights: Mapping[str, float] | Sequence[float] | None
    observation: Literal["actions", "snapshots"] | None
    period_years: float | None
    pool_agencies: bool
    skip_unknown: bool
    horizon: float
    horizons: Sequence[float]
    covariates: Sequence[str]
    covariate_lag: int
    scale: Literal["letter", "notch"] | Sequence[str | float]
    structure: Literal["scaled", "free"]
    dynamics: Literal["regimes", "cycle"]


class CountingProcessParameters(TypedDict, total=False):
    types: Sequence[str]
    switching: Sequence[Sequence[float]] | None
    rates: Sequence[Sequence[float]] | None
    initial: Sequence[float] | None
    timing: Literal["exact", "interval"]
    shape: float | None
    rate: float | None


class CountingProcessExposureChange(TypedDict, total=False):
    time: float
    exposure: float
    type: str | None


class CountingProcessCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source
    intervals: Literal["robust", "hessian"]
    until: dt.date | str | float | None
    regimes: int
    initial: Literal["stationary", "estimated"] | Sequence[float]
    min_regime_duration: float
    starts: int
    timing: Literal["exact", "interval"] | None
    depleting: bool
    observation: Literal["events", "snapshots"]
    period_years: float | None
    origin: dt.date | str | float | None
    horizons: Sequence[float]
    horizon: float
    exposure: float | Mapping[str, float] | None
    latent: Literal["markov", "gamma"]


class CountingProcessBatchEvaluate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source | None
    covariance: Covariance | None
    belief: Sequence[float] | None
    parameters: CountingProcessParameters | Parameters
    latent: Literal["markov", "gamma"] | None
    until: dt.date | str | float | None
    depleting: bool
    observation: Literal["events", "snapshots"]
    period_years: float | None
    origin: dt.date | str | float | None
    horizons: Sequence[float]
    horizon: float
    exposure: float | Mapping[str, float] | None
    unseen_regimes: Sequence[int] | None
    groups: Mapping[str, GroupFit] | None


class CountingProcessSimulate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    belief: Sequence[float] | None
    parameters: CountingProcessParameters | Parameters
    latent: Literal["markov", "gamma"] | None
    depleting: bool
    asset_correlation: float
    years: float
    exposure: float
    exposure_changes: Sequence[CountingProcessExposureChange]


class CountingProcessStudyCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Selection
    intervals: Literal["robust", "hessian"]
    until: dt.date | str | float | None
    regimes: int
    initial: Literal["stationary", "estimated"] | Sequence[float]
    min_regime_duration: float
    starts: int
    timing: Literal["exact", "interval"] | None
    depleting: bool
    observation: Literal["events", "snapshots"]
    period_years: float | None
    origin: dt.date | str | float | None
    horizons: Sequence[float]
    horizon: float
    exposure: float | Mapping[str, float] | None
    latent: Literal["markov", "gamma"]


class DefaultHazardParameters(TypedDict, total=False):
    link: Literal["probit", "logit"]
    period_years: float
    intercepts: Mapping[str, float]
    coefficients: Mapping[str, float]
    loading: float
    persistence: float
    knots: Mapping[str, Sequence[float]]
    slopes: Mapping[str, Sequence[float]]
    fixed_probabilities: Mapping[str, float]
    shared_covariates: Sequence[str] | None
    covariate_ranges: Mapping[str, CovariateRange]


class FactorBelief(TypedDict, total=False):
    nodes: Sequence[float]
    probabilities: Sequence[float]


class DefaultHazardCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source
    intervals: Literal["robust", "hessian"]
    covariates: Sequence[str]
    covariate_lag: int
    horizon: float
    horizons: Sequence[float]
    grades: Mapping[str, float] | None
    link: Literal["probit", "logit"]
    dynamics: Literal["independent", "autoregressive", "none"]
    knots: Mapping[str, Sequence[float]]


class DefaultHazardBatchEvaluate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Source | None
    covariance: Covariance | None
    parameters: DefaultHazardParameters | Parameters
    belief: FactorBelief | None
    obligors: int | Mapping[str, int] | None
    horizon: float
    horizons: Sequence[float]
    grades: Mapping[str, float] | None
    portfolio: Sequence[Loan] | Source | None
    levels: Sequence[float]
    scenarios: int | None
    macro_scenarios: Source | None
    scenario_weights: Mapping[str, float] | Sequence[float] | None
    covariate_values: Mapping[str, float | Sequence[float]]
    covariate_lag: int
    loading_interval: Sequence[Any] | None
    forecast_start: dt.date | str | None
    groups: Mapping[str, GroupFit] | None


class DefaultHazardSimulate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    parameters: DefaultHazardParameters | Parameters
    belief: FactorBelief | None
    obligors: int | Mapping[str, int] | None
    shocks: Shocks | None
    periods: int
    covariate_paths: Mapping[str, Sequence[float]]
    start_date: dt.date | str


class DefaultHazardStudyCalibrate(TypedDict, total=False):
    seed: int | None
    tables: Sequence[str] | None
    label: str | None
    metadata: Mapping[str, str]
    data: Selection
    intervals: Literal["robust", "hessian"]
    covariates: Sequence[str]
    covariate_lag: int
    horizon: float
    horizons: Sequence[float]
    grades: Mapping[str, float] | None
    link: Literal["probit", "logit"]
    dynamics: Literal["independent", "autoregressive", "none"]
    knots: Mapping[str, Sequence[float]]


class StructuralShape(TypedDict, total=False):
    breaks: Sequence[dt.date | str | float] | None
    basis_functions: int | None


class StructuralCurve(TypedDict, total=False):
    knots: Sequence[dt.date | str | float]
    values: Sequence[float]
    interpolation: Literal["previous", "linear"]


class Garch(TypedDict, total=False):
    alpha: float
    beta: float


class Notice(TypedDict, total=False):
    code: str
    message: str
    severity: Literal["note", "caution", "unreliable"]


class Selection(TypedDict, total=False):
    roles: Mapping[str, str | None]
    where: Mapping[str, Sequence[str | float] | str | float]
    start: dt.date | str | float | None
    end: dt.date | str | float | None
    units: Mapping[str, Literal["decimal", "percent", "bp"]]
    time_units: Mapping[str, Literal["day", "week", "month", "quarter", "year"]]
    scales: Mapping[str, float]
    missing: Mapping[str, Sequence[float]]
    periods_per_year: float | None


class JointDefaultFirm(TypedDict, total=False):
    name: str
    drift: float
    volatility: float
    shock_variance: float
    shock_decay: float
    shock_level: float
    asset_value: float | None
    debt: float | None
    initial_shock_level: float | None


class RatingMigrationEffects(TypedDict, total=False):
    upgrade: float
    downgrade: float
    default: float


class CovariateRange(TypedDict, total=False):
    mean: float
    lowest: float
    highest: float
    std: float | None
