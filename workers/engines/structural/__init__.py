"""A firm's assets seen through its equity (Merton 1974; Black and Cox 1976; Borkar et al. 2010).

Throughout, the state is the log cover x = ln(A/K) of the debt's face value K by the assets A, and
equity is in units of the discounted debt. So no result depends on the unit of money.
"""
