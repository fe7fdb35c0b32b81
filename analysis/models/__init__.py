"""Scikit-learn estimators that know nothing about batteries or papers."""
