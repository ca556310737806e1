"""Estimators. Each is a function from a `Sample` (a stack of panels) and parameters to `Estimates`."""
