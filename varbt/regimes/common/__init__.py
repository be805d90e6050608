"""What the regimes and the firm's own limits share: a fund, its VaR and ES, and a verdict."""
