"""The parameters of `cds-index`, and the terms of the index that every operation shares."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from service.models.shared.regimes import Initial, Switching, check_per_regime
from service.schemas.common import Name, Schema

MAX_REGIMES = 5
MAX_NAMES = 5_000
MAX_MATURITIES = 10
MAX_STEPS = 100_000
SMALLEST = 1e-12
MAX_INTENSITY = 100
MAX_SIGNAL = 1_000

Intensity = Annotated[float, Field(ge=SMALLEST, le=MAX_INTENSITY)]
Maturity = Annotated[float, Field(ge=0.01, le=100)]
RiskPremium = Annotated[float, Field(ge=0.01, le=100)]
_PER_MATURITY = Field(min_length=1, max_length=MAX_MATURITIES)


class CdsIndexParameters(Schema):
    """The hidden economy. Regimes run from calm to stressed."""

    switching: Switching
    """The regimes' generator Q: the rates of switching per year, in rows that sum to 0."""
    intensities: Annotated[list[Intensity], Field(min_length=2, max_length=MAX_REGIMES)]
    """A name's real-world default intensity λ in each regime, per year, increasing."""
    signal: Annotated[float, Field(ge=SMALLEST, le=MAX_SIGNAL)]
    """c, the strength of the market's signal, which drifts at c ln λ against unit noise."""
    initial: Initial | None = None
    """Today's probabilities of the regimes, from which `simulate`, and `evaluate` without data,
    start; the stationary law by default. A calibration gives those of its last date. With data,
    the first spread sets them instead."""
    pricing_errors: (
        Annotated[dict[Name, Annotated[float, Field(ge=SMALLEST, le=1e6)]], _PER_MATURITY] | None
    ) = None
    """The standard deviation of the pricing error, as a decimal, for each column of `maturities`
    but the one that is repriced exactly."""

    @model_validator(mode="after")
    def _regimes_agree(self) -> Self:
        check_per_regime(self.switching, intensities=self.intensities, initial=self.initial)
        if any(later <= earlier for earlier, later in pairwise(self.intensities)):
            raise ValueError("intensities must increase, from the calm regime to the stressed one")
        return self


class CdsIndexTerms(Schema):
    """The index, and how its spreads follow from real-world default probabilities."""

    portfolio_size: Annotated[int, Field(ge=1, le=MAX_NAMES)] = 125
    """The number of names in the index, before any default."""
    recovery: Annotated[float, Field(ge=0, le=0.999)] = 0.4
    """The share of a name's notional that is recovered at default."""
    risk_premium: (
        RiskPremium
        | Annotated[list[RiskPremium], _PER_MATURITY]
        | Annotated[dict[Name, RiskPremium], _PER_MATURITY]
    ) = 3.0
    """β, the market's hazard over the real one. With `maturities` there may be one for the
    interval that each ends: by column, or in a list from the shortest to the longest."""
    maturity: Maturity = 5.0
    """The maturity, in years, of the spread that is repriced exactly."""
    maturities: Annotated[dict[Name, Maturity], _PER_MATURITY] | None = None
    """The years of each column of spreads, in place of the role `spread`. One equals `maturity`;
    the others have pricing errors, and may have blanks."""
    rate: Annotated[float, Field(ge=-0.25, le=0.25)] = 0.0
    """The flat interest rate that discounts both legs. It affects only spreads beyond the
    shortest maturity."""

    @property
    def curve(self) -> dict[str, float]:
        """The years of each column, from the shortest to the longest."""
        maturities = self.maturities or {"spread": self.maturity}
        return dict(sorted(maturities.items(), key=lambda item: item[1]))

    @property
    def anchor(self) -> int:
        """The place in `curve` of the column that is repriced exactly."""
        return list(self.curve.values()).index(self.maturity)

    @property
    def noisy_columns(self) -> list[str]:
        """The columns that have pricing errors."""
        return [column for column, years in self.curve.items() if years != self.maturity]

    @property
    def risk_premiums(self) -> list[float]:
        """β for each column of `curve`."""
        if isinstance(self.risk_premium, dict):
            return [self.risk_premium[column] for column in self.curve]
        if isinstance(self.risk_premium, list):
            return self.risk_premium
        return [self.risk_premium] * len(self.curve)

    def check_pricing_errors(self, parameters: CdsIndexParameters) -> None:
        """For a validator: refuses sizes of pricing errors that leave a column out."""
        given = parameters.pricing_errors
        if given and (missing := [name for name in self.noisy_columns if name not in given]):
            raise ValueError(
                f"parameters.pricing_errors has no entry for {', '.join(missing)}; "
                "give one for each column of maturities but the one at maturity, or none at all"
            )

    @model_validator(mode="after")
    def _curve_is_whole(self) -> Self:
        curve = self.curve
        if self.maturity not in curve.values():
            raise ValueError(
                f"maturity is {self.maturity:g}, but no column of maturities has that; "
                "set maturity to the one that is to be repriced exactly"
            )
        if any(later - earlier < 0.01 for earlier, later in pairwise(curve.values())):
            raise ValueError("two columns of maturities have the same years; give each once")
        if isinstance(self.risk_premium, dict) and self.risk_premium.keys() != curve.keys():
            raise ValueError(f"risk_premium needs one entry for each of {', '.join(curve)}")
        if len(self.risk_premiums) != len(curve):
            raise ValueError(f"risk_premium needs one number, or a list of {len(curve)}")
        return self
