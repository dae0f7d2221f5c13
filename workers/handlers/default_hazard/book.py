"""A book's loss and its allowance."""

from dataclasses import replace

import numpy as np

from service.models.default_hazard.inputs import Rows
from service.models.default_hazard.parameters import ALL
from service.models.default_hazard.requests import DefaultHazardEvaluate
from service.models.shared.books.book import Book, find_labels
from service.tables.core.columns import BLANK, Text
from workers.engines.common.arrays import Cube, Integers, Vector
from workers.engines.common.estimation.bands import Uncertainty
from workers.handlers.common.allowances import DEFAULTED, allowance_part
from workers.handlers.common.losses import loss_part
from workers.handlers.common.outcome import Context, Part
from workers.handlers.common.scenarios import by_scenario, with_weighted
from workers.handlers.default_hazard.forecasts import headline, implied_ratings
from workers.handlers.default_hazard.laws import Laws, count_table
from workers.handlers.default_hazard.parameters import Hazard
from workers.handlers.default_hazard.today import Today


def book_part(
    model: Hazard,
    today: Today,
    book: Book,
    uncertainty: Uncertainty,
    request: DefaultHazardEvaluate,
    context: Context,
) -> Part:
    """A position in stage 3 has already defaulted: it is in the allowance, and not in the loss."""
    candidates = _candidates(model, today)
    rows = _rows(model, today, book, candidates)
    count = len(candidates.obligors)

    def curves(values: Vector, groups: Integers, times: Vector) -> Cube:
        moved = model.at(values)
        index = today.index(moved, candidates.take(groups))
        return np.array([each.curves(*index, times) for each in today.outlooks(moved)])

    at_horizon = curves(model.values, np.arange(count), np.array([request.horizon]))[..., 0]
    chances = with_weighted(at_horizon, today.scenarios)
    ratings = _ratings(book, rows, candidates, chances[-1], request)
    period = model.published.period_years
    allowance = allowance_part(
        book, rows, curves, uncertainty, period, ratings, today.scenarios, context
    )
    alive = rows != BLANK
    if not alive.any():
        return allowance
    owners = book.by_obligor(np.where(alive, rows, np.nan), "segment")
    losses = np.bincount(book.obligors, book.loss_given_default * alive)[~np.isnan(owners)]
    owners = owners[~np.isnan(owners)].astype(np.int64)
    held = candidates.take(owners)
    laws = Laws(model, today, held, losses, request.horizon, request, context)
    sizes, amounts = (np.bincount(owners, weights, count) for weights in (None, losses))
    part = allowance | _loss_part(laws, chances @ amounts, uncertainty)
    if context.wants("default_count"):
        part |= Part(tables={"default_count": count_table(laws.counts(), today)})
    cohort = replace(candidates, obligors=sizes.astype(float))
    return part | headline(
        model, replace(today, cohort=cohort, counted=True), uncertainty, request.horizon
    )


def _loss_part(laws: Laws, expected: Vector, uncertainty: Uncertainty) -> Part:
    ends = [laws.loss(laws.model.at(values)) for values in uncertainty.extremes(laws.tail_guide)]
    parts = [
        loss_part(replace(loss, expected_loss=float(mean), expected_loss_std_error=0.0), extremes)
        for loss, mean, *extremes in zip(laws.loss(), expected, *ends, strict=True)
    ]
    tables = {
        name: by_scenario([part.tables[name] for part in parts], laws.today.scenarios)
        for name in parts[-1].tables
    }
    return replace(parts[-1], tables=tables)


def _candidates(model: Hazard, today: Today) -> Rows:
    """What a position can be: one of the parameters' segments, or else a row of the cohort."""
    cohort, labels = today.cohort, model.published.segments
    count = len(labels) + len(cohort.obligors)
    return Rows(
        Text(np.append(np.arange(len(labels)), model.places(cohort.segments)), tuple(labels)),
        np.vstack([np.zeros((len(labels), len(today.shared))), cohort.covariates]),
        np.ones(count),
    )


def _rows(model: Hazard, today: Today, book: Book, candidates: Rows) -> Integers:
    """Each position's place among the candidates, or `BLANK` if it has defaulted."""
    labels, cohort = model.published.segments, today.cohort
    alive, own = book.stage != DEFAULTED, not today.shared.all()
    rows = np.full(len(book), BLANK)
    if not (own and cohort.names):
        rows = _by_segment(book, labels, alive)
    if own and not cohort.names:
        # A segment's own covariates are those of its row in the last period.
        segments = candidates.segments.codes[len(labels) :]
        sole = np.full(len(labels) + 1, BLANK)
        sole[segments] = len(labels) + np.arange(len(segments))
        sole[np.flatnonzero(np.bincount(segments) > 1)] = BLANK
        rows = sole[rows]
    if cohort.names and (unplaced := alive & (rows == BLANK)).any():
        firms = cohort.names.compact()
        names = book.names.take(unplaced).compact()
        places = book.match(names.labels, firms.labels, "names", "the firms alive at the end")
        found = np.argsort(firms.codes)[places] if own else _segments_of(model, cohort, places)
        rows[unplaced] = names.spread(found + own * len(labels), np.int64(BLANK))
    rule = "have a segment or a rating, or the name of a firm in data"
    book.require(~alive | (rows != BLANK), "have the name of a firm in data" if own else rule)
    return np.where(alive, rows, BLANK)


def _segments_of(model: Hazard, cohort: Rows, firms: Integers) -> Integers:
    assert cohort.names is not None
    return model.places(cohort.segments)[np.argsort(cohort.names.codes)[firms]]


def _by_segment(book: Book, labels: list[str], alive: np.ndarray) -> Integers:
    """From `segment`, or from `rating` if that is what the model's segments are."""
    if labels == [ALL]:
        return np.zeros(len(book), np.int64)
    texts = [text.take(alive).compact() for text in (book.segments, book.ratings) if text.labels]
    fitting = [text for text in texts if (find_labels(text.labels, labels) != BLANK).any()]
    places = np.full(np.count_nonzero(alive), BLANK)
    for text in fitting or texts[:1]:
        unplaced = places == BLANK
        text = text.take(unplaced).compact()
        found = book.match(text.labels, labels, "segments or ratings", "the model's segments")
        places[unplaced] = text.spread(found, np.int64(BLANK))
    rows = np.full(len(book), BLANK)
    rows[alive] = places
    return rows


def _ratings(
    book: Book, rows: Integers, candidates: Rows, chances: Vector, request: DefaultHazardEvaluate
) -> Text:
    """The totals go by the book's own ratings, or else the implied ones, or else the segments."""
    segments = candidates.segments
    if book.ratings.labels:
        fitted = find_labels(book.ratings.labels, segments.labels)
        order = np.argsort(np.where(fitted == BLANK, len(segments.labels), fitted), kind="stable")
        codes = book.ratings.spread(np.argsort(order), np.int64(BLANK))
        return Text(codes, tuple(book.ratings.labels[place] for place in order))
    if grades := request.grades:
        labels = sorted(grades, key=grades.__getitem__)
        places = {label: place for place, label in enumerate(labels)}
        codes = np.array([places.get(label, BLANK) for label in implied_ratings(chances, grades)])
        segments = Text(codes, tuple(labels))
    return Text(np.append(segments.codes, BLANK)[rows], segments.labels)
