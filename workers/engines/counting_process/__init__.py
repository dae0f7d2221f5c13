"""Events whose rates are hidden, after Norberg and Cousin (2016).

Events of type j arrive with intensity Yⱼ(t) ℓ[Θ(t), j], as in their (13): a known exposure times a
rate that depends on the regime Θ, a hidden Markov chain. Rating migration runs on this engine too.
"""
