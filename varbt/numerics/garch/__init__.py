"""Autoregressions with GARCH(1,1), GJR or EGARCH variance: fits, filters and simulations."""
