"""Random tables, written in random layouts, must be read back exactly or asked about."""

import csv
import datetime as dt
import gzip
import io
import json
import random

import pytest

from service.schemas.problems import ProblemError
from service.tables.core.storage import decode, encode
from tests.support.files import lists, upload, workbook

NAMES = ["NA", "007", "JPM", "Société Générale", "Korea, Republic", 'The "A" Co', "1001", "A;B"]
DATE_FORMS = [
    *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d/%m/%y"),
    *("%d-%b-%y", "%b %d, %Y", "%d %B %Y", "%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M %p", "serial"),
]
MISSING = ["", ".", "NA", "#N/A N/A", "null", "-"]
TITLES = [["Credit desk"], ["Source: simulated, 2020"], ["Created", "2020-05-17"], ["Rows", "12"]]
FOOTERS = [["End of report"], ["Source: simulated"], ["© 2020, all rights reserved"]]


def random_table(rng):
    size = rng.choice([1, 2, 3, 8, 30, 260])
    day = dt.date(rng.randint(1960, 2020), rng.randint(1, 12), rng.randint(1, 28))
    step = rng.choice([1, -1]) * dt.timedelta(rng.choice([1, 7] if size > 30 else [1, 7, 91]))
    table = {"Date": [day + step * row for row in range(size)]}
    if rng.random() < 0.5:
        table["firm"] = rng.choices(NAMES, k=size)
    for header in rng.sample(["equity", "debt", "PX_LAST", "5Y", "rate"], rng.randint(1, 4)):
        scale, digits, low = 10 ** rng.randint(0, 7), rng.randint(0, 4), rng.choice([0, -1])
        values = [round(rng.uniform(low, 1) * scale, digits) + 0.0 for _ in range(size)]
        table[header] = [None if rng.random() < 0.15 else value for value in values]
    return dict(rng.sample(list(table.items()), len(table))) if rng.random() < 0.3 else table


def number_writer(rng, decimal, delimiter):
    # Between commas, and in JSON, a lone point is by rule a decimal point.
    other_mark = "," if decimal == "." else "." if delimiter in (";", "\t") else ""
    group = rng.choice(["", "", other_mark, " ", "'"])
    dress = rng.choice(["{}", "{}", "${}", "{} €", "{}%", "{} bp"])
    negative, missing = rng.choice(["-{}", "({})"]), rng.choice(MISSING)

    def write(value):
        if value is None:
            return missing
        digits = f"{abs(value):,.4f}".rstrip("0").rstrip(".")
        text = dress.format(digits.translate({ord(","): group, ord("."): decimal}))
        return negative.format(text) if value < 0 else text

    return write


def written_cells(rng, table, options, delimiter):
    form = rng.choice(
        [form for form in DATE_FORMS if min(table["Date"]).year > 1950 or "y" not in form]
    )
    options["decimal"] = rng.choice(".,")
    options["date_order"] = "month_first" if form.startswith("%m") else "day_first"

    def write_date(day):
        return str((day - dt.date(1899, 12, 30)).days) if form == "serial" else day.strftime(form)

    writers = {"Date": write_date, "firm": str}
    return [
        list(map(writers.get(header) or number_writer(rng, options["decimal"], delimiter), values))
        for header, values in table.items()
    ]


def laid_out(rng, headers, columns):
    """The file's rows, and the number of each data row."""
    top = rng.sample(TITLES, rng.choice([0, 0, 1, 3])) + [[]] * rng.choice([0, 0, 1, 2])
    rows, numbers = [*top, headers], []
    for row in zip(*columns, strict=True):
        if numbers and rng.random() < 0.05:
            rows.append(rng.choice([[], headers]))
        rows.append(list(row))
        numbers.append(len(rows))
    rows += [[]] * rng.choice([0, 1]) + rng.sample(FOOTERS, rng.choice([0, 0, 1, 2]))
    left, width = rng.choice([0, 0, 2]), rng.choice([0, len(headers), len(headers) + 1])
    return [[""] * left + row + [""] * (width - len(row)) for row in rows], numbers


def as_text_file(rng, rows, delimiter):
    stream = io.StringIO()
    csv.writer(
        stream,
        delimiter=delimiter,
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    return stream.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def random_file(rng, table, options):
    kind = rng.random()
    delimiter = rng.choice(",;\t") if kind >= 0.1 else None
    columns = written_cells(rng, table, options, delimiter)
    if kind < 0.1:
        records = [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]
        return json.dumps(records).encode(), list(range(1, len(records) + 1))
    if kind < 0.13:
        rows, numbers = laid_out(rng, list(table), table.values())
        return workbook({"Data": rows}), numbers
    rows, numbers = laid_out(rng, [rng.choice(["{}", " {} "]).format(h) for h in table], columns)
    body = as_text_file(rng, rows, delimiter)
    return gzip.compress(body) if kind < 0.2 else body, numbers


def round_trip(seed):
    """Whether the file was read with no options. The answer is checked either way."""
    rng = random.Random(seed)
    table, options = random_table(rng), {}
    body, numbers = random_file(rng, table, options)
    try:
        read, unaided = upload(body)[0], True
    except ProblemError as error:
        assert error.problem.code in ("ambiguous_dates", "ambiguous_decimal"), (seed, body[:500])
        read, unaided = upload(body, **options)[0], False
    expected = table | {"Date": list(map(str, table["Date"]))}
    assert lists(decode(encode(read))) == expected, (seed, body[:500])
    assert read.rows.tolist() == numbers, seed
    return unaided


def test_random_tables_in_random_layouts_are_read_back():
    unaided = [round_trip(seed) for seed in range(200)]
    assert sum(unaided) > 0.85 * len(unaided)


def damaged(rng, body):
    body = bytearray(body[:3000])
    for _ in range(rng.choice([1, 3, 20])):
        at = rng.randrange(len(body) + 1)
        junk = rng.choice([b'"', b",", b"\n", b"\r", b";", b"9" * 30, b"[", b"", rng.randbytes(2)])
        body[at : at + rng.choice([0, 1, 40])] = junk
    return bytes(body)


def read_or_refuse(seed):
    rng = random.Random(seed)
    body = damaged(rng, random_file(rng, random_table(rng), {})[0])
    try:
        table, description = upload(body, **rng.choice([{}, {}, {"header_row": rng.randint(0, 4)}]))
    except ProblemError as error:
        assert error.problem.status in (413, 422)
        return False
    assert json.loads(description.model_dump_json())["rows"] == len(decode(encode(table))) > 0
    return True


@pytest.mark.filterwarnings("error")
def test_a_damaged_file_is_read_or_refused_and_raises_nothing_else():
    assert {read_or_refuse(seed) for seed in range(100)} == {True, False}
