"""Xu's methods, from their inputs to their errors."""
