"""Many series that move with one common factor (Jones 1999).

    dxᵢ = κ(μ − xᵢ) dt + σ(√ρ dz₀ + √(1 − ρ) dzᵢ)

Where all names share the parameters, a date's residuals have a covariance with two eigenvalues:
1 + (n − 1)ρ along their mean, and 1 − ρ across it. Everything then follows from a few sums per
date. `unequal` has the likelihood of names with their own σ or ρ.
Arrays are (date, name), with NaN where a name is not seen. Time is in years.
"""
