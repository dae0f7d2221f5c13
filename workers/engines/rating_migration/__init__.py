"""Ratings that migrate at rates set by a hidden regime: slides 25 to 35 of Norberg and Cousin.

The filter and the fit are those of `counting_process`, with a type for each pair of ratings and
the number of issuers in a rating as its exposure. Ratings count from the best, 0, to default.

Snapshots, covariates and a continuous cycle need a hidden state that holds over each period. They
have their own `evidence`, their fits in `held_regimes` and `cycle`, and their future in `stepped`.
"""
