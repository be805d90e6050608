"""From positions on a market, a series or weights to `Profits`.

A book takes the positions and the market of one day, applies each past day's moves, and reprices.
"""
