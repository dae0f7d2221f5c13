import pytest

from tests.support.files import codes, read, refused, table_of, upload


def column(cells, delimiter=";", header="value"):
    rows = [f'2008-01-{day:02}{delimiter}"{cell}"' for day, cell in enumerate(cells, 1)]
    return "\n".join([f"date{delimiter}{header}", *rows])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234,567.5", 1234567.5),
        ("1.234.567,5", 1234567.5),
        ("1 234 567,5", 1234567.5),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("12,34,567.5", 1234567.5),
        ("1,234,567", 1234567),
        ("0,125", 0.125),
        ("$1,234.50", 1234.5),
        ("-$12.5", -12.5),
        ("$-12.5", -12.5),
        ("12,5 €", 12.5),
        ("EUR 12.5", 12.5),
        ("12.5 GBP", 12.5),
        ("US$ -12.5", -12.5),
        ("12,5 kr", 12.5),
        ("12.5 EUR", 12.5),
        ("(1,234.5)", -1234.5),
        ("($12.5)", -12.5),
        ("$ (12.5)", -12.5),
        ("−12.5", -12.5),
        ("12.5-", -12.5),
        ("+12.5", 12.5),
        (".5", 0.5),
        ("1.5E-03", 0.0015),
        ("1,5e+3", 1500),
        ("$1.5e-3", 0.0015),
    ],
)
def test_a_number_is_read_however_it_is_dressed(cell, value):
    read_back = table_of(column([cell, "7"])).columns["value"]
    assert (read_back.values.tolist(), read_back.unit) == ([value, 7], None)


@pytest.mark.parametrize(
    ("cells", "unit"), [(["1.5%", "(2 %)", "0"], "percent"), (["1.5bp", "-2 bps", "0"], "bp")]
)
def test_a_unit_in_the_cells_is_noted_and_the_numbers_stay_as_written(cells, unit):
    value = table_of(column(cells)).columns["value"]
    assert (value.values.tolist(), value.unit) == ([1.5, -2, 0], unit)


@pytest.mark.parametrize("odd", ["0.02", "200bp"])
def test_a_cell_in_another_unit_than_its_column_is_unreadable(odd):
    _, description = upload(column(["1.5%", odd, "2.5%"]))
    assert description.columns[1].unreadable == 1
    assert "row 3" in description.warnings[0].message


def test_missing_marks_are_blanks_among_numbers():
    marks = [".", "NA", "#N/A N/A", "null", "-", "", "n/a", "NaN", "#N/A Invalid Security"]
    _, description = upload(column([*marks, "1.5"]))
    assert read(column([*marks, "1.5"]))["value"] == [None] * len(marks) + [1.5]
    assert (description.columns[1].blanks, description.warnings) == (len(marks), [])


@pytest.mark.parametrize("header", ["id", "code"])
def test_ids_keep_their_spelling(header):
    ids = ["007", "NA", "1001", "7", "12E345", "12345678901234567890"]
    text = table_of(column(ids, header=header)).text(header)
    assert [text[row] for row in range(len(ids))] == ids


@pytest.mark.parametrize("cell", ["1O5", "#VALUE!", "inf", "1e999", "1,5", "1.2.3", "12 34"])
def test_an_unreadable_cell_is_reported_with_its_row_in_the_file(cell):
    _, description = upload("Title\n\n" + column(["1.5", "2.5", cell, "4.5"]))
    assert codes(description.warnings) == ["unreadable_cell"]
    assert f"{cell!r} in row 6" in description.warnings[0].message
    assert (description.columns[1].blanks, description.columns[1].unreadable) == (0, 1)


@pytest.mark.parametrize(("cell", "delimiter"), [("1,234", ","), ("1,234", ";"), ("1.234", ";")])
def test_a_mark_that_could_be_either_is_asked_about(cell, delimiter):
    body = column(["12", cell], delimiter)
    with refused("ambiguous_decimal", repr(cell), "row 3", "decimal=comma"):
        read(body)
    mark = {",": "comma", ".": "point"}
    other = mark.pop("." if "," in cell else ",")
    assert read(body, decimal=other)["value"] == [12, 1234]
    assert read(body, decimal=mark.popitem()[1])["value"] == [12, 1.234]


def test_a_point_between_commas_is_a_decimal_point():
    assert read(column(["1.234"], ","))["value"] == [1.234]


def test_one_telling_cell_anywhere_settles_the_mark():
    cells = ["1.234"] * 500
    cells[333] = "1.234.567"
    body = "time;value\n" + "\n".join(f"{time};{cell}" for time, cell in enumerate(cells))
    assert set(read(body)["value"]) == {1234, 1234567}


def test_another_column_settles_the_mark():
    assert read("a;b\n1.234;0,5\n") == {"a": [1234], "b": [0.5]}
