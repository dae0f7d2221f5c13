"""The one-factor default model of McNeil and Wendin (2007), which is also the frailty of Duffie,
Eckner, Horel and Saita (2009) in discrete time:

    P(default in period t | z) = F(intercept[segment] + Σ coefficient[k] xₖ + loading × zₜ)

F is the normal or the logistic law, and z is the hidden factor of `engines.common.factor`. The
argument of F without the factor is called the index. Parameters are held in one vector: the
intercepts, the coefficients, the loading and the persistence.
"""
