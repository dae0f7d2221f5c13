"""The tables that a request may name beside its data, and the ratings of a book's positions."""

import numpy as np

from service.models.model import Reader
from service.models.rating_migration.bonds import BOND_ROLES
from service.models.rating_migration.inputs.prepared import Rated
from service.models.rating_migration.inputs.source import RatingRequest
from service.models.rating_migration.requests import RatingMigrationEvaluate
from service.models.rating_migration.symbols import Scale
from service.models.shared.books.book import Book
from service.models.shared.books.reading import read_book
from service.models.shared.books.roles import LOAN_ROLES
from service.models.shared.scenarios import Scenarios, read_scenarios
from service.schemas.data import Data
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK
from service.tables.core.table import Table, listing

_IN_DEFAULT = 3


def given_ratings(book: Book, scale: Scale) -> np.ndarray:
    """Each position's place on the scale, or `BLANK` where the book gives it no rating."""
    places = [scale.place(label) for label in book.ratings.labels]
    pairs = zip(book.ratings.labels, places, strict=True)
    if unknown := [label for label, place in pairs if place in (None, scale.withdrawn)]:
        raise ProblemError(
            "unknown_rating",
            f"{book.source} has the ratings {listing(unknown)}, which are none of "
            f"{listing(scale.ratings)}. Correct them, or leave their positions out.",
        )
    return book.ratings.spread(places, BLANK)


def book_ratings(book: Book, scale: Scale, rated: Rated | None) -> np.ndarray:
    """Each position's own rating, or else its name's in the data. Stage 3 is default."""
    ratings = np.where(book.stage == _IN_DEFAULT, scale.default, given_ratings(book, scale))
    unrated = ratings == BLANK
    if rated is None or not rated.labels:
        book.require(~unrated, "have a rating, since no data gives its name's")
    elif unrated.any():
        book.require(~unrated | (book.names.codes != BLANK), "have a rating or a name")
        names = book.names.take(unrated).compact()
        among = "those rated, and not withdrawn or in default, at the end of the data"
        places = book.match(names.labels, list(rated.by_name), "names", among)
        ratings[unrated] = np.asarray(rated.ratings)[places][names.codes]
    return ratings


def _read_portfolio(request: RatingMigrationEvaluate, table: Table) -> Book:
    assert isinstance(request.portfolio, Data)
    book, scale = (
        read_book(table, request.portfolio, LOAN_ROLES, "portfolio"),
        request.applied_scale(),
    )
    if request.data is None:
        book_ratings(book, scale, None)
    else:
        given_ratings(book, scale)
    return book


def _read_bonds(request: RatingMigrationEvaluate, table: Table) -> Book:
    assert isinstance(request.bonds, Data)
    book = read_book(table, request.bonds, BOND_ROLES, "bonds")
    book.require(book.maturity > 0, "have a maturity above 0")
    book.by_obligor(given_ratings(book, request.applied_scale()), "rating")
    return book


def _read_scenarios(request: RatingRequest, table: Table) -> Scenarios:
    return read_scenarios(request, table, request.applied_covariates()[0])


READERS: dict[str, Reader] = {
    "portfolio": _read_portfolio,
    "bonds": _read_bonds,
    "macro_scenarios": _read_scenarios,
}
