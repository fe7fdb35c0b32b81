"""Splits, metrics and comparisons between methods."""
