"""A hidden factor z that is a stationary, standard normal AR(1), and holds over each period.

    z₁ ~ N(0, 1),    zₜ | zₜ₋₁ ~ N(φ zₜ₋₁, 1 − φ²)

`filtering` gives the likelihood and the factor's law from each period's evidence ln p(yₜ | zₜ),
and `chain` carries the last period's law into the future.
"""
