"""From a handler's outcome to the result that a client reads, with the warnings that all share."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import orjson
from pydantic import BaseModel
from scipy.linalg import block_diag

from service.models.operations.inheritance import INHERITED
from service.runtime.version import __version__
from service.schemas.notices import Notice
from service.schemas.requests import Request, options_of
from service.tables.core.table import listing
from workers.handlers.common.outcome import Columns, Outcome
from workers.jobs.covariance import MAX_WHOLE, abridged


def result_json(outcome: Outcome, request: Request, seed: int, input_sha256: str) -> bytes:
    """The result. A number that is not finite is written as null, and a warning names it."""
    estimates = estimate_rows(outcome)
    tables = _wanted(outcome.tables, request.tables)
    figures = {
        "parameters": _plain(outcome.parameters),
        "estimates": estimates,
        "fit": _plain(outcome.fit),
        "summary": _plain(outcome.summary),
    }
    warnings = [*outcome.warnings, *fit_warnings(outcome, estimates)]
    if absent := [name for name in request.tables or () if name not in tables]:
        message = f"This result has no table {listing(absent)}. Leave out `tables` to get them all."
        warnings.append(Notice(code="table_not_found", message=message))
    warnings += undefined_values(figures, tables)
    return dumps(
        {
            **figures,
            "covariance": covariance_of(outcome),
            **({} if outcome.last_fits is None else {"last_fits": outcome.last_fits}),
            "tables": {
                name: {header: _cells(column) for header, column in table.items()}
                for name, table in tables.items()
            },
            "warnings": [_plain(warning) for warning in distinct(warnings)],
            "provenance": {
                "version": __version__,
                "seed": seed,
                "input_sha256": input_sha256,
                "settings": _options(request) | dict(outcome.settings),
            },
        }
    )


def distinct(warnings: Sequence[Notice]) -> list[Notice]:
    """Each warning once. One that a calibration brought gives way to the same of this job's own."""
    own = {(warning.code, INHERITED + warning.message) for warning in warnings}
    by_text = {(warning.code, warning.message): warning for warning in warnings}
    return [warning for text, warning in by_text.items() if text not in own]


def estimate_rows(outcome: Outcome) -> list[dict[str, Any]]:
    """The outcome's estimates, in the shape of `Estimate`."""
    return [
        {
            "name": name,
            "value": value,
            "std_error": _finite(std_error),
            "lower": _finite(lower),
            "upper": _finite(upper),
            "at_bound": at_bound,
            "identified": identified,
        }
        for group in outcome.estimates
        for name, value, std_error, lower, upper, at_bound, identified in zip(
            group.names,
            group.values.tolist(),
            group.std_errors.tolist(),
            group.lower.tolist(),
            group.upper.tolist(),
            group.at_bound.tolist(),
            group.identified.tolist(),
            strict=True,
        )
    ]


def covariance_of(outcome: Outcome) -> dict[str, Any] | None:
    """The outcome's `Covariance`. Estimates of different groups count as independent."""
    if sum(len(group.names) for group in outcome.estimates) > MAX_WHOLE:
        return abridged(outcome.estimates)
    if not outcome.estimates:
        return None
    names = [name for group in outcome.estimates for name in group.names]
    blocks = [group.covariance for group in outcome.estimates]
    matrix = blocks[0] if len(blocks) == 1 else block_diag(*blocks)
    if math.isfinite(sum(map(sum, cells := matrix.tolist()))):
        return {"names": names, "matrix": cells}
    known = np.flatnonzero(np.isfinite(matrix.diagonal()))
    return {"names": [names[k] for k in known], "matrix": np.nan_to_num(matrix[known][:, known])}


def fit_warnings(outcome: Outcome, estimates: Sequence[Mapping[str, Any]]) -> Iterator[Notice]:
    """Says in words what the flags of the fit and of its estimates mean."""
    if outcome.fit is not None and outcome.fit.converged is False:
        yield Notice(
            code="not_converged",
            message="The search did not end at a verified optimum. Do not rely on these estimates.",
        )
    if names := [row["name"] for row in estimates if row["at_bound"]]:
        yield Notice(
            code="at_bound",
            message=f"On a bound, and so without a standard error: {listing(names, str)}. "
            "The data favours the end of the allowed range, or a value beyond it.",
        )
    if names := [row["name"] for row in estimates if not row["identified"]]:
        yield Notice(
            code="not_identified",
            message=f"Not identified, and so without a standard error: {listing(names, str)}. "
            "Very different values explain the data about as well.",
        )


def undefined_values(
    figures: Mapping[str, Any], tables: Mapping[str, Columns] | None = None
) -> Iterator[Notice]:
    if undefined := [*_undefined_figures(figures), *_undefined_columns(tables or {})]:
        message = f"Infinite or undefined, and so null: {listing(undefined, str)}."
        yield Notice(code="undefined_value", message=message)


def dumps(value: Any) -> bytes:
    """JSON, with arrays as lists and with null for NaN and infinity."""
    return orjson.dumps(value, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if value is None:
        return None
    raise TypeError(f"a result cannot hold a {type(value).__name__}")


def _options(request: Request) -> dict[str, Any]:
    options = options_of(request, {"dataset_id", "columns"}, "python")
    for part in (options, options.get("calibrate") or {}, options.get("evaluate") or {}):
        part.pop("seed", None)
        part.pop("covariance", None)
    if groups := (options.get("evaluate") or {}).pop("groups", None):
        # These differ by group, and stand in the batch that was named.
        for name in next(iter(groups.values()))["brought"]:
            if len({dumps(group["brought"].get(name)) for group in groups.values()}) > 1:
                options["evaluate"].pop(name, None)
    return options


def _wanted(tables: Mapping[str, Columns], names: Sequence[str] | None) -> Mapping[str, Columns]:
    return {name: table for name, table in tables.items() if names is None or name in names}


def _cells(column: Any) -> Any:
    if not isinstance(column, np.ndarray):
        return column
    if isinstance(column, np.ma.MaskedArray):
        return column.filled(np.nan) if column.dtype.kind == "f" else column.tolist()
    if column.dtype.kind == "M":
        days = column.astype("datetime64[D]")
        return (days if (days == column).all() else column.astype("datetime64[us]")).tolist()
    return np.ascontiguousarray(column) if column.dtype.kind in "fiub" else column.tolist()


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _undefined_figures(value: Any, path: str = "") -> Iterator[str]:
    if isinstance(value, float):
        if not math.isfinite(value):
            yield path
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if not (isinstance(item, float) and math.isfinite(item)):
                yield from _undefined_figures(item, f"{path}.{key}" if path else str(key))


def _undefined_columns(tables: Mapping[str, Columns]) -> Iterator[str]:
    for name, table in tables.items():
        for header, column in table.items():
            if isinstance(column, np.ma.MaskedArray):
                column = column.compressed()
            if isinstance(column, np.ndarray):
                undefined = column.dtype.kind == "f" and not np.isfinite(column).all()
            else:
                undefined = not isinstance(column, orjson.Fragment) and has_undefined(column)
            if undefined:
                yield f"tables.{name}.{header}"


def has_undefined(cells: Collection[Any]) -> bool:
    """Whether any cell is a number that is not finite."""
    numbers = list(filter(float.__instancecheck__, cells))
    # A sum is the quickest look, but finite numbers can overflow it.
    return not math.isfinite(sum(numbers)) and not all(map(math.isfinite, numbers))
