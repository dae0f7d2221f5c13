import codecs

import pytest

from tests.support.files import codes, passed_over, read, refused, upload

TEXT = "date,firm,equity\n2008-01-30,Société Générale,1.5\n2008-01-31,Müller,2.25\n"
TABLE = {
    "date": ["2008-01-30", "2008-01-31"],
    "firm": ["Société Générale", "Müller"],
    "equity": [1.5, 2.25],
}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending_gives_the_same_table(encoding, ending):
    table, description = upload(TEXT.replace("\n", ending).encode(encoding))
    assert read(TEXT.replace("\n", ending).encode(encoding)) == TABLE
    assert table.rows.tolist() == [2, 3]
    assert codes(description.warnings) == (["encoding_guessed"] if encoding == "cp1252" else [])


def test_a_cyrillic_code_page_is_recognised():
    names = ["Сбербанк России", "Газпром нефть", "Российские железные дороги"]
    body = "firm,equity\n" + "".join(f"{name},1\n" for name in names)
    assert read(body.encode("cp1251"))["firm"] == names


def test_the_encoding_option_overrides_the_guess():
    body = "firm,equity\nŁódź,1\n".encode("cp1250")
    assert read(body, encoding="cp1250")["firm"] == ["Łódź"]


@pytest.mark.parametrize("encoding", ["klingon", "zlib", "rot13"])
def test_an_unknown_encoding_is_refused(encoding):
    with refused("invalid_request", encoding):
        read(TEXT, encoding=encoding)


def test_a_stray_byte_in_utf8_is_refused_with_its_line():
    with refused("unreadable_file", "0xe9", "line 4"):
        read(TEXT.encode() + b"2008-02-01,Nestl\xe9,3\n")


def test_utf16_cut_in_half_a_character_is_refused():
    with refused("unreadable_file", "utf-16"):
        read(codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le")[:-1])


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
def test_the_delimiter_is_found(delimiter):
    _, description = upload(TEXT.replace(",", delimiter))
    assert description.detected.delimiter == delimiter
    assert read(TEXT.replace(",", delimiter)) == TABLE


def test_commas_in_every_row_do_not_hide_a_semicolon():
    body = "Date;Price, mid\n30.01.2008;1,5\n31.01.2008;2,25\n"
    assert read(body) == {"Date": TABLE["date"], "Price, mid": [1.5, 2.25]}


def test_one_column_may_have_decimal_commas():
    assert read("time\n0,5\n1,25\n2\n") == {"time": [0.5, 1.25, 2.0]}


def test_a_sep_line_names_the_delimiter_and_counts_as_a_row():
    table, description = upload("sep=;\r\nfirm;note\r\nA;x,y,z\r\n")
    assert description.detected.delimiter == ";"
    assert list(table.columns) == ["firm", "note"]
    assert table.rows.tolist() == [3]


def test_quoted_cells_keep_their_delimiters_and_line_breaks():
    body = 'firm,"market\ncap"\n"Korea, ""South""",1\n"Two\nlines",2\n'
    assert read(body) == {"firm": ['Korea, "South"', "Two\nlines"], "market cap": [1.0, 2.0]}


def test_stray_spaces_and_the_quotes_behind_them_are_removed():
    body = ' date , firm,equity\n2008-01-30, "A",\u00a01.5 \n2008-01-31 ,="007", 2.25\n'
    assert read(body) == TABLE | {"firm": ["A", "007"]}


@pytest.mark.parametrize("closing", ["", '"'])
def test_a_quote_left_open_is_refused_and_loses_no_rows(closing):
    body = f'date,firm,equity\n2008-01-28,A,1\n2008-01-29,"B,2\n2008-01-30,C{closing},3\n'
    with refused("unreadable_file", "Row 3", "quote"):
        read(body + "2008-01-31,D,4\n")


@pytest.mark.parametrize("row", ["2008-01-30,1,234.5,7", "2008-01-30,1,234.5,"])
def test_an_unquoted_delimiter_is_refused_with_its_row(row):
    with refused("ragged_rows", "Row 3 has 4 cells"):
        read(f"date,equity,debt\n2008-01-29,999.5,7\n{row}\n2008-01-31,998.5,7\n")


def test_decimal_commas_between_commas_are_refused():
    with refused("ragged_rows", "Row 2"):
        read("date,spread\n2008-01-30,132,25\n2008-01-31,135,75\n")


def test_a_delimiter_at_the_end_of_each_row_adds_no_column():
    assert read("date,equity\n2008-01-30,1,\n2008-01-31,2,\n") == {
        "date": TABLE["date"],
        "equity": [1.0, 2.0],
    }


def test_a_short_row_is_read_with_a_warning():
    body = "date,equity,debt\n2008-01-29,1,7\n2008-01-30,2,8\n2008-01-31,3"
    _, description = upload(body)
    assert read(body)["debt"] == [7.0, 8.0, None]
    assert codes(description.warnings) == ["short_rows"]
    assert "row 4" in description.warnings[0].message
    assert passed_over(description) == []
