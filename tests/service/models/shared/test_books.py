import numpy as np
import pytest

from service.models.shared.books.book import listed_book
from service.models.shared.books.reading import read_book
from service.models.shared.books.roles import LOAN_ROLES, POSITION_ROLES, QUOTED_ROLES
from service.models.shared.positions import Loan
from service.schemas.data import Data
from service.tables.files.inline import from_columns
from tests.support.results import refusal


def read(columns, wanted=LOAN_ROLES, **data):
    return read_book(from_columns(columns), Data(dataset_id="x", **data), wanted, "portfolio")


def test_a_banks_headers_are_read_and_its_other_columns_ignored():
    book = read(
        {
            "Loan ID": ["a", "b", "c"],
            "Borrower": ["Acme", "Bolt", "ACME"],
            "EAD": [100, 50, 20],
            "id": [1, 2, 3],
            "Country": ["US", "US", "FR"],
            "Balance": [1, 1, 1],
            "LGD (%)": [45, 100, 50],
            "Remaining term (months)": [18, 6, 24],
            "EIR": [0.05, 0.04, 0.03],
            "Amortization": ["Linear", "bullet", "bullet"],
            "Stage": ["Stage 2", "1", "3"],
            "Opened": ["2020-01-01"] * 3,
            "Reviewed": ["2021-01-01"] * 3,
        }
    )
    assert book.names.labels == ("Acme", "Bolt")
    assert book.loss_by_obligor() == pytest.approx([55, 50])
    assert book.maturity.tolist() == [1.5, 0.5, 2]
    assert (book.amortises.tolist(), book.stage.tolist()) == ([True, False, False], [2, 1, 3])
    assert book.warnings == []


def test_a_model_ignores_the_terms_that_it_does_not_use():
    book = read({"id": ["A"], "amount": [5], "recovery": [0.4], "stage": ["?"]}, POSITION_ROLES)
    assert (book.names.labels, book.loss_by_obligor().tolist()) == (("A",), [3])


def test_a_spread_takes_its_unit():
    book = read({"name": ["A"], "ead": [1], "lgd": [0.6], "spread_bp": [250]}, QUOTED_ROLES)
    assert book.numbers["spread"].tolist() == [0.025]


def test_a_maturity_date_counts_from_the_reporting_date():
    columns = {"ead": [1], "lgd": [1], "maturity_date": ["2028-12-31"]}
    assert "reporting_date" in refusal(read, columns).detail
    assert read(columns | {"as_of": ["2024-12-31"]}).maturity.tolist() == [4]


def test_a_missing_recovery_warns_of_the_value_that_is_assumed():
    book = read({"ead": [1, 2], "recovery": [0.4, None]})
    assert book.recovery.tolist() == [0.4, 0]
    assert [warning.code for warning in book.warnings] == ["recovery_assumed"]
    assert "recovery of 0" in book.warnings[0].message


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"value": [1]}, "portfolio.roles.exposure"),
        ({"ead": [1, None]}, "blank in row 2"),
        ({"ead": [1, -2]}, "-2 in row 2"),
        ({"ead": [1], "lgd": [45]}, "portfolio.units.lgd"),
        ({"ead": [1], "LGD %": [0.45]}, "says percent"),
        ({"ead": [1], "lgd": [0.4], "recovery": [0.4]}, "1 less the recovery"),
        ({"ead": [1], "effective_rate": [5]}, "portfolio.units.effective_rate"),
        ({"ead": [1], "maturity": [2030]}, "between 0 and 100"),
        ({"ead": [1], "stage": [4]}, "1, 2 or 3"),
        ({"ead": [1], "amortisation": ["annuity"]}, "bullet or linear"),
        ({"ead": [1, 1], "as_of": ["2024-11-30", "2024-12-31"]}, "one date"),
    ],
)
def test_a_doubtful_cell_is_refused_with_its_cause(columns, words):
    assert words in refusal(read, columns).detail


def test_names_that_match_no_fitted_name_are_listed():
    book = read({"name": ["jpm", "X", "Y"], "ead": [1, 1, 1]})
    assert book.places(["Y", "X", "JPM"]).tolist() == [2, 1, 0]
    assert "'X', 'Y'" in refusal(book.places, ["JPM"]).detail


def test_a_name_is_one_obligor_and_a_loan_without_one_is_its_own():
    book = listed_book([Loan(name=name, exposure=1) for name in ("A", None, "A", None)])
    assert book.loss_by_obligor().tolist() == [2, 1, 1]
    assert book.by_obligor(np.array([np.nan, 1, 2, 3]), "rating").tolist() == [2, 1, 3]
    assert "'A' differ in rating" in refusal(book.by_obligor, np.arange(4), "rating").detail
