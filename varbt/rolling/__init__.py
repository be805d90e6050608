"""Running estimators over a series: which windows, in what batches, and where."""
