"""The tables of residual diagnostics, alike for every model that has residuals."""

from dataclasses import fields

from workers.engines.common.estimation.diagnostics import Check, Diagnostics
from workers.handlers.common.outcome import Columns, with_blanks


def diagnostic_tables(diagnostics: Diagnostics | None) -> dict[str, Columns]:
    """Tables `diagnostics` and `qq`, or neither where the residuals were too few to check."""
    if diagnostics is None:
        return {}
    ljung_box = f"Ljung-Box to lag {diagnostics.lags}"
    rows = [
        ("mean", "Student's t", diagnostics.mean),
        ("std", "Chi-squared", diagnostics.std),
        ("skewness", None, diagnostics.skewness),
        ("excess_kurtosis", None, diagnostics.excess_kurtosis),
        ("normality", "Jarque-Bera", diagnostics.normality),
        ("autocorrelation", ljung_box, diagnostics.autocorrelation),
        ("squared_autocorrelation", ljung_box, diagnostics.squared_autocorrelation),
    ]
    names, tests, checks = zip(*rows, strict=True)
    figures = {
        part.name: with_blanks([getattr(check, part.name) for check in checks])
        for part in fields(Check)
    }
    return {
        "diagnostics": {"name": list(names), **figures, "test": list(tests)},
        "qq": {
            "probability": diagnostics.probabilities,
            "normal_quantile": diagnostics.normal_quantiles,
            "residual": diagnostics.residual_quantiles,
        },
    }
