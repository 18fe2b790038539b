"""Commuting coefficients: FLINT values inside, SymPy expressions at the border."""
