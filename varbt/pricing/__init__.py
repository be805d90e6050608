"""Prices from terms and market levels, as pure functions of arrays."""
