"""The commands as functions: they join reading, forecasting and judging into documents."""
