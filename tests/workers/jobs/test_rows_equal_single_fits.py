"""A batch takes short cuts that a single fit does not, and must not be told apart by them."""

import json

import numpy as np
import pytest

from service.models.kinds import KINDS
from service.models.structural import inputs as structural_inputs
from service.models.structural.inputs import alike
from service.schemas.problems import ProblemError
from service.tables.core.spans import Span
from service.tables.files.inline import from_columns
from service.tables.selection import interpretation
from tests.support.results import rows_of
from tests.support.runs import run
from tests.workers.jobs.test_batch import assert_equals_single

DAYS = np.busday_offset("2023-01-02", np.arange(130)).astype(str).tolist()


def put(column, rows, value):
    def spoil(firm):
        cells = np.array(firm[column], object)
        cells[rows] = value
        firm[column] = cells.tolist()

    return spoil


def scale(column, factor):
    return lambda firm: firm.update({column: [factor * cell for cell in firm[column]]})


def keep(rows):
    return lambda firm: firm.update({header: cells[rows] for header, cells in firm.items()})


FAULTS = {
    **{
        f"{column} {value} at {row}": put(column, row, value)
        for column in ("equity", "debt", "rate", "adjusted_price")
        for row in (5, 100)
        for value in (None, 0, -99, 9999, 1e120, "oops")
    },
    "a holiday": put("equity", slice(90, 92), 99.0),
    "frozen": put("equity", slice(80, 110), 99.0),
    "dead": put("equity", slice(-15, None), 99.0),
    "constant": put("equity", slice(None), 99.0),
    "a jump": put("equity", 100, 500.0),
    "quarterly debt": put("debt", np.arange(130) % 60 > 0, None),
    "debt in steps": put("debt", slice(100, None), 150.0),
    "debt in thousands": scale("debt", 1000),
    "little debt": scale("debt", 1e-3),
    "rates in percent": scale("rate", 100),
    "high rates": scale("rate", 5),
    "volumes for rates": put("rate", slice(None), 5000),
    "two tickers": put("ticker", slice(100, None), "NEW"),
    "a date twice": put("date", 100, DAYS[99]),
    "no date": put("date", 100, None),
    "a placeholder": put("date", -1, "9999-12-31"),
    "listed late": keep(slice(40, None)),
    "delisted": keep(slice(None, 90)),
    "few rows": keep(slice(-5, None)),
    "newest first": keep(slice(None, None, -1)),
}
OPTIONS = [
    {},
    {"debt_changes": "returns", "method": "kmv"},
    {"debt_lag_days": 30, "method": "two_equation", "data": {"start": DAYS[60]}},
    {"rate": 0.02, "debt": 80.0, "data": {"end": "2023-07-09"}},
]


@pytest.fixture(scope="module")
def market():
    """A clean firm first, so that each of the others meets a pattern."""
    columns = {}
    for seed, (name, spoil) in enumerate({"clean": None, "clean too": None, **FAULTS}.items()):
        equity = 100 * np.exp(np.random.default_rng(seed).normal(0, 0.02, 130).cumsum())
        firm = {"firm": [name] * 130, "ticker": [f"T{seed}"] * 130, "date": DAYS}
        firm |= {"equity": equity.tolist(), "adjusted_price": (equity / 7).tolist()}
        firm |= {"debt": [100.0 + seed] * 130, "rate": [0.03] * 130}
        if spoil:
            spoil(firm)
        for header, cells in firm.items():
            columns.setdefault(header, []).extend(cells)
    return columns


def body_of(options, columns):
    return options | {"data": {"columns": columns, **options.get("data", {})}}


def written(inputs):
    return json.dumps(vars(inputs), default=lambda x: str(getattr(x, "tolist", x.__repr__)()))


def prepared(prepare, request, table):
    try:
        return written(prepare(request, table))
    except ProblemError as error:
        return error.problem


@pytest.mark.parametrize("options", OPTIONS)
def test_dirty_groups_are_prepared_as_if_each_were_alone(market, options):
    request = KINDS["structural.calibrate"].validate(body_of(options, {"equity": [1]}))
    table, names = from_columns(market), np.array(market["firm"])
    parts = [np.flatnonzero(names == name) for name in dict.fromkeys(market["firm"])]
    expected = []
    for rows in parts:
        interpretation._precedents.cache_clear()
        part = table.part(rows[0], rows[-1] + 1)
        expected.append(prepared(structural_inputs.prepare, request, part))
    spans, preparer = [Span(table, rows[0], rows[-1] + 1) for rows in parts], alike.Preparer()
    assert prepared(preparer, request, spans[0].table) == expected[0]
    found = preparer.alike([request] * len(spans), spans)
    told = [place for place, inputs in enumerate(found) if inputs]
    assert [written(found[place]) for place in told] == [expected[place] for place in told]
    assert 3 < len(told) < len(parts) - 10


def test_the_rows_of_dirty_groups_have_the_numbers_warnings_and_errors_of_single_fits(
    market, tmp_path
):
    by_date = np.argsort([date or "" for date in market["date"]], kind="stable")
    lines = (",".join("" if c[k] is None else str(c[k]) for c in market.values()) for k in by_date)
    (file := tmp_path / "market.csv").write_text("\n".join([",".join(market), *lines]))
    batch = run("structural.batch", {"group_by": "firm"}, file)
    rows = rows_of(batch["tables"]["fits"])
    assert len(rows) == len(FAULTS) + 2
    assert 10 < batch["summary"]["failed"] < len(rows) - 10
    of_the_file = {w["code"] for w in batch["warnings"] if not w["message"].startswith("In ")}
    assert of_the_file == {"failed_fits"}
    for row in rows:
        body = {"data": {"where": {"firm": row["group"]}}, "tables": []}
        if row["error"] is None:
            assert_equals_single(row, run("structural.calibrate", body, file))
            continue
        with pytest.raises(ProblemError) as refusal:
            run("structural.calibrate", body, file)
        assert (refusal.value.problem.code, refusal.value.problem.detail) == (
            row["error_code"],
            row["error"],
        )


@pytest.mark.parametrize("options", [{}, {"method": "kmv", "debt_lag_days": 60}])
def test_the_rows_of_the_real_firms_equal_their_single_fits(shared, options):
    file = shared / "data/equity/us_financials_daily.csv"
    window = {"months": 12, "ends": ["2008-08-29", "2011-12-30"]}
    body = {"calibrate": options, "group_by": "firm", "window": window}
    rows = rows_of(run("structural.batch", body, file)["tables"]["fits"])
    fitted = [row for row in rows if row["error"] is None]
    assert len(fitted) == 39
    for row in fitted:
        data = {"where": {"firm": row["group"]}, "start": row["start"], "end": row["end"]}
        single = run("structural.calibrate", options | {"data": data, "tables": []}, file)
        assert_equals_single(row, single)
