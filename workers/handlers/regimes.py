"""The columns that every model with hidden regimes gives alike."""

from workers.engines.common.arrays import Matrix, Vector


def probability_columns(filtered: Matrix, smoothed: Matrix | None = None) -> dict[str, Vector]:
    """`filtered_probability_1`, ..., then `smoothed_probability_1`, ..., from [row, regime]."""
    return {
        f"{kind}_probability_{regime}": column
        for kind, probabilities in (("filtered", filtered), ("smoothed", smoothed))
        if probabilities is not None
        for regime, column in enumerate(probabilities.T, start=1)
    }
