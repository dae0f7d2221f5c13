import subprocess
import sys

import numpy as np

from service.tables.core.storage import decode, encode
from service.tables.files.inline import from_columns
from tests.support.files import lists, refused, table_of

# Format 1 as it was released: every later release must open these bytes.
FORMAT_1 = (
    bytes.fromhex("4c4354420100000004010000")
    + b'{"rows":3,"columns":[{"header":"id","kind":"text","unit":null,"labels":["NA","007"],"joi'
    b'ned":false},{"header":"date","kind":"date","unit":null,"labels":null,"joined":false},{"h'
    b'eader":"spread","kind":"number","unit":"percent","labels":["oops"],"joined":false}]}'
    + bytes.fromhex(
        "030000000400000005000000000000000000000001000000ffffffff000000005436000000000000"
        "55360000000000000000000000000080000000000000f83f000000000000f87f0000000000000440"
        "ffffffff00000000ffffffff00000000"
    )
)
FILE = "Title\nid,date,spread\nNA,2008-01-30,1.5%\n007,2008-01-31,oops\n,,2.5%\n"


def test_inline_lists_are_typed():
    columns = {"date": ["2008-01-31", None], "id": ["NA", "007"], "equity": [1, None]}
    assert lists(from_columns(columns)) == columns


def test_inline_strings_are_read_as_a_files_are():
    table = from_columns({"date": ["31/01/2008", "2008Q3"], "equity": ["1,234.5", 2.0]})
    assert lists(table) == {"date": ["2008-01-31", "2008-09-30"], "equity": [1234.5, 2]}
    with refused("ambiguous_dates", "Write it as 2008-12-31"):
        from_columns({"date": ["01/02/2008"]})


def test_a_handlers_arrays_are_typed():
    days = np.array(["2008-01-31"], "datetime64[D]")
    table = from_columns({"date": days, "name": np.array(["A"]), "count": np.array([3])})
    assert lists(table) == {"date": ["2008-01-31"], "name": ["A"], "count": [3.0]}


def test_ragged_or_empty_columns_are_refused():
    with refused("ragged_columns", "'a' has 2", "'b' has 1"):
        from_columns({"a": [1, 2], "b": [1]})
    with refused("no_rows"):
        from_columns({"a": []})


def test_a_stored_table_comes_back_whole_and_equal_tables_have_equal_bytes():
    table = table_of(FILE)
    assert encode(table) == encode(decode(encode(table))) == encode(table_of(FILE))
    assert lists(decode(encode(table.take(slice(1, 2))))) == lists(table.take(slice(1, 2)))


def test_format_1_opens():
    table = decode(FORMAT_1)
    assert lists(table) == {
        "id": ["NA", "007", None],
        "date": ["2008-01-30", "2008-01-31", None],
        "spread": [1.5, None, 2.5],
    }
    assert table.rows.tolist() == [3, 4, 5]
    assert (table.columns["spread"].unit, table.columns["spread"].cell(1)) == ("percent", "oops")


def test_a_later_format_is_refused():
    with refused("newer_format", "format 2"):
        decode(FORMAT_1[:4] + b"\2" + FORMAT_1[5:])


def test_a_worker_does_not_pay_for_arrow():
    script = (
        "import sys, service.models.registry, service.tables.selection.by_value;"
        "from service.tables.files.inline import from_columns;"
        "from_columns({'date': ['2008-01-31'], 'name': ['A1'], 'x': [1]});"
        "print('pyarrow' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
