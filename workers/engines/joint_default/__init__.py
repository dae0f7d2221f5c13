"""Firms whose assets share a shock that decays (Egami and Kevkhishvili 2016).

As in the paper's appendix A1, firm i has log assets

    ln Vᵢ(t) = const + (μᵢ − σᵢ²/2) t + σᵢ Bᵢ(t) − √(ηᵢ / 2δᵢ) Zᵢ(t),
    dZᵢ = −δᵢ Zᵢ dt + √(2δᵢ) dW,

where η is the paper's μ₂ρ, and one W drives every firm. Equity is a one-year call on the assets at
the volatility M = √(σ² + η), struck at the debt, which is at present value.

The level Z drops out at δ = 0, so the engine carries the `pull` Y = √(δ/2) Z, the rate at which
past shocks are wearing off. Then d ln V = (μ − σ²/2 + √η Y) dt + σ dB − √η dW for any δ ≥ 0.
"""
