"""From a file's bytes to the stored table, beside the standard library's CSV reader."""

import csv
import datetime as dt
import io
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks.rig.harness import Case, Target, compare, peak_memory
from benchmarks.rig.timing import timed
from service.models.registry import ROLES
from service.runtime.settings import Settings
from service.schemas.uploads import ReadOptions
from service.tables.core.storage import decode, encode
from service.tables.files.reading import read_table

DAYS = 5_000
MILLION = 1_000_000
WIDE_COLUMNS, WIDE_DAYS = 20_000, 60
SETTINGS = Settings.model_construct()
BASELINE = "csv module, told the layout"


def cases() -> Iterator[Case]:
    clean, export = simulated_file(MILLION), simulated_file(MILLION, european=True)
    ours = timed(lambda: read_and_store(clean))
    limit = Target(at_most=3.0)
    yield compare("CSV, a million rows", ours, BASELINE, timed(lambda: plain(clean)), target=limit)
    yield compare(
        "The same with titles, semicolons, decimal commas and #N/A",
        timed(lambda: read_and_store(export)),
        BASELINE,
        timed(lambda: plain(export, european=True)),
        target=limit,
    )
    for name, body in (("CSV", clean), ("That export", export)):
        peak = peak_memory(lambda body=body: read_and_store(body))
        within = Target(at_most=10 * len(body))
        yield Case(f"{name}, peak memory", peak, "bytes", "the file's size", len(body), within)
    wide = wide_file(WIDE_COLUMNS)
    yield compare(
        "CSV, 20,000 columns of 60 rows",
        timed(lambda: read_wide(wide)),
        BASELINE,
        timed(lambda: plain_wide(wide)),
        target=Target(at_most=2.0),
    )
    larger = simulated_file(4 * MILLION)
    rate = 4 * MILLION / timed(lambda: read_and_store(larger), warm=True).seconds
    linear = Target(ratio=0.8)
    yield Case(
        "CSV, four million rows", rate, "rows/s", "a million", MILLION / ours.seconds, linear
    )


def simulated_file(rows: int, european: bool = False) -> bytes:
    """Firms by days, with equity, debt and a rate."""
    generator = np.random.default_rng(0)
    days = np.datetime_as_string(np.busday_offset("2000-01-03", np.arange(DAYS)))
    if european:
        days = np.array([f"{day[8:]}.{day[5:7]}.{day[:4]}" for day in days])
    firms = pa.array([f"FIRM{number}" for number in range(rows // DAYS)])
    columns = {
        "firm": firms.take(np.arange(rows) // DAYS),
        "date": pa.array(days).take(np.arange(rows) % DAYS),
    }
    for header, size, digits in (("equity", 1e5, 2), ("debt", 1e6, 1), ("rate", 0.05, 4)):
        cells = pa.array(generator.uniform(0, size, rows).round(digits)).cast(pa.string())
        if european:
            cells = pc.replace_substring(cells, ".", ",")
            cells = pc.if_else(generator.random(rows) < 0.02, "#N/A N/A", cells)
        columns[header] = cells
    stream = io.BytesIO()
    stream.write(b"Simulated firms\n\n" if european else b"")
    layout = pyarrow.csv.WriteOptions(delimiter=";" if european else ",", quoting_style="none")
    pyarrow.csv.write_csv(pa.table(columns), stream, layout)
    return stream.getvalue()


def wide_file(columns: int) -> bytes:
    """A column of dates, and one of prices for each name."""
    days = np.datetime_as_string(np.busday_offset("2000-01-03", np.arange(WIDE_DAYS)))
    prices = np.random.default_rng(0).uniform(1, 200, (WIDE_DAYS, columns - 1)).round(2)
    lines = [["date", *(f"S{number}" for number in range(columns - 1))]]
    lines += [[day, *map(str, row)] for day, row in zip(days, prices.tolist(), strict=True)]
    return "\n".join(map(",".join, lines)).encode()


def read_wide(body: bytes) -> float:
    """All that an upload does with the wide file. The answer is the sum of its prices."""
    table = read_table(body, ReadOptions(), SETTINGS, ROLES)[0]
    encode(table)
    return float(np.sum([column.numbers() for column in list(table.columns.values())[1:]]))


def plain_wide(body: bytes) -> float:
    _, *rows = csv.reader(io.StringIO(body.decode()))
    return float(np.sum([list(map(float, row[1:])) for row in rows]))


def read_and_store(body: bytes) -> list[float]:
    """All that an upload does but the trip to the store. The answer is a digest of the table."""
    table = decode(encode(read_table(body, ReadOptions(), SETTINGS, ROLES)[0]))
    days = table.columns["date"].dates()
    numbers = [table.columns[header].numbers() for header in ("equity", "debt", "rate")]
    return _digest(len(table.columns["firm"].text().labels), days, numbers)


def plain(body: bytes, european: bool = False) -> list[float]:
    """The same columns by a loop that is told the layout, and checks nothing."""
    rows = csv.reader(io.StringIO(body.decode()), delimiter=";" if european else ",")
    for _ in range(3 if european else 1):
        next(rows)
    firms, days, numbers = set(), [], []
    epoch = dt.date(1970, 1, 1).toordinal()
    for firm, day, *cells in rows:
        if european:
            day = f"{day[6:]}-{day[3:5]}-{day[:2]}"
            cells = ["nan" if cell == "#N/A N/A" else cell.replace(",", ".") for cell in cells]
        firms.add(firm)
        days.append(dt.date.fromisoformat(day).toordinal() - epoch)
        numbers.extend(map(float, cells))
    return _digest(len(firms), np.array(days), list(np.reshape(numbers, (-1, 3)).T.copy()))


def _digest(firms: int, days: np.ndarray, numbers: list[np.ndarray]) -> list[float]:
    return [firms, float(days.astype(np.int64).sum()), *map(np.nansum, numbers)]
