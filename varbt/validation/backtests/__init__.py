"""The backtests. The registry in `varbt.validation.battery` imports every module here."""
