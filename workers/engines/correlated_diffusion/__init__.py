"""Many series that move with one common factor (Jones 1999).

    dxᵢ = κ(μ − xᵢ) dt + σ(√ρ dz₀ + √(1 − ρ) dzᵢ)

All names share the parameters, so a date's residuals have a covariance with only two eigenvalues:
1 + (n − 1)ρ along their mean, and 1 − ρ across it. Everything follows from a few sums per date.
Arrays are (date, name), with NaN where a name is not seen. Time is in years.
"""
