"""From bytes to tables, from tables to dated series, from series to returns and portfolios."""
