"""What to compute: a config's cells, estimators and metrics, and the keys of their scores."""
