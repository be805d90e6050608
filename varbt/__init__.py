"""Value at Risk from price files: estimates, confidence intervals and backtests."""
