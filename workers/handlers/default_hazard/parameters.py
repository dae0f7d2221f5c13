"""The parameters as the engine takes them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from service.models.default_hazard.inputs import DefaultHazardInputs
from service.models.default_hazard.parameters import ALL, DefaultHazardParameters, FactorBelief
from service.models.shared.books.book import find_labels
from service.tables.core.columns import BLANK, Text
from workers.engines.common.arrays import Flags, Floats, Integers, Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.factor.chain import Belief
from workers.engines.default_hazard.design import Term, design_of
from workers.engines.default_hazard.fitting import parameters_of
from workers.engines.default_hazard.likelihood import LOADING, PERSISTENCE, Panel
from workers.engines.default_hazard.links import LINKS, Link


@dataclass(frozen=True)
class Hazard:
    """Segments count as in `published.segments`: those with an intercept come first."""

    published: DefaultHazardParameters
    terms: Sequence[Term]
    values: Vector

    @classmethod
    def of(cls, given: DefaultHazardParameters) -> Self:
        terms = [Term(header, given.knots.get(header, ())) for header in given.covariates]
        slopes = [slope for header in given.knots for slope in given.slopes[header]]
        linear = [*given.intercepts.values(), *given.coefficients.values(), *slopes]
        return cls(given, terms, np.array([*linear, given.loading, given.persistence]))

    def at(self, values: Vector) -> Self:
        return replace(self, values=values)

    @property
    def link(self) -> Link:
        return LINKS[self.published.link]

    @property
    def loading(self) -> float:
        return float(self.values[LOADING])

    @property
    def persistence(self) -> float:
        return float(self.values[PERSISTENCE])

    @property
    def parameters(self) -> list[Parameter]:
        return parameters_of(intercept_names(list(self.published.intercepts)), self.terms)

    def places(self, segments: Text) -> Integers:
        return places_among(segments, self.published.segments)

    def exposed(self, places: Integers) -> Flags:
        """Whether each segment feels the covariates and the factor."""
        return places < len(self.published.intercepts)

    def effect(self, covariates: Floats, counted: Flags) -> Floats:
        """What the `counted` ones of [..., covariate] add to the index."""
        coefficients = self.values[len(self.published.intercepts) : LOADING]
        weights = np.repeat(counted, [len(term.names) for term in self.terms]) * coefficients
        return design_of(self.terms, np.where(counted, covariates, 0)) @ weights

    def index(self, places: Integers, covariates: Floats, counted: Flags) -> Vector:
        fixed = self.link.quantile(np.array(list(self.published.fixed_probabilities.values())))
        intercepts = np.append(self.values[: len(self.published.intercepts)], fixed)
        return intercepts[places] + self.exposed(places) * self.effect(covariates, counted)


def intercept_names(segments: Sequence[str]) -> list[str]:
    return ["intercept" if list(segments) == [ALL] else f"intercept[{s}]" for s in segments]


def places_among(segments: Text, labels: Sequence[str]) -> Integers:
    return segments.spread(find_labels(segments.labels, labels), np.int64(BLANK))


def panel_of(
    inputs: DefaultHazardInputs, link: Link, segments: Sequence[str], terms: Sequence[Term]
) -> Panel:
    """The history of these segments."""
    history = inputs.history
    places = places_among(history.segments, segments)
    rows = slice(None) if (places != BLANK).all() else places != BLANK
    return Panel(
        link=link,
        period_count=inputs.first,
        segment_count=len(segments),
        periods=inputs.row_periods[rows],
        segments=places[rows],
        design=design_of(terms, history.covariates[rows]),
        obligors=history.obligors[rows],
        defaults=inputs.defaults[rows],
    )


def belief_of(given: FactorBelief | None) -> Belief | None:
    return Belief(np.array(given.nodes), np.array(given.probabilities)) if given else None
