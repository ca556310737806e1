"""Factors, loadings and the common component."""
