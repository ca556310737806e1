"""Preparing a real panel: aggregation, selection, codes, outliers and gaps, in that order."""
