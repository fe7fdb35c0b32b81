import numpy as np
import pandas as pd

from analysis.papers.verdicts import MATCHES, verdict
from analysis.papers.xiong2023.fits import published_errors


def matches_row(errors: pd.DataFrame, row: str) -> np.ndarray:
    """Which runs match both of a row's published figures."""
    matched = [
        [verdict(f"{published:.2f}", ours, np.nan, np.nan) == MATCHES for ours in errors[column]]
        for column, published in published_errors().loc[row].items()
    ]
    return np.all(matched, axis=0)
