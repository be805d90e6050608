"""Running estimators over windows: which windows, in what batches, and where."""
