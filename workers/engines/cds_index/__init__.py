"""The hidden state of the economy, read from CDS index spreads (Herbertsson and Frey, 2012).

A Markov chain X with generator Q sets the default intensity λ(X) of every name in the index. The
market sees the defaults and a signal dZ = c ln λ(X) dt + dB, and quotes spreads from its belief π.
"""
