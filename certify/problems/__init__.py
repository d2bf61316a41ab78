"""CVaR and the three online problems."""
