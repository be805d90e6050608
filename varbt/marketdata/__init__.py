"""From series to typed risk factors: names, calendars, currencies, shocks and data checks."""
