"""Splits, metrics and comparisons between methods."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "metrics": "coverage_percent errors_percent interval_score mape_percent rmse",
        "ranges": "derive_seeds",
        "splits": "severson_split",
    },
)
