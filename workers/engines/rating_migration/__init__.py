"""Ratings that migrate at rates set by a hidden regime: slides 25 to 35 of Norberg and Cousin.

The filter and the fit are those of `counting_process`, with a type for each pair of ratings and
the number of issuers in a rating as its exposure. Ratings count from the best, 0, to default.
"""
