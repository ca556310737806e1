"""Metrics, which score each replication, and the statistics that turn scores into values.

A metric asks by name for what it needs: `estimate`, `truth`, `data` (the sample) or `estimator`.
"""
