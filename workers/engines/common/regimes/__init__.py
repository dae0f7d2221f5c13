"""Markov chains of regimes, and the counts of events that they drive."""
