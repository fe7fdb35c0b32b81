import pandas as pd

from analysis.papers.severson2019.experiments import largest_gaps_percent
from analysis.papers.verdicts import RELATIVE_TOLERANCE


def matching_penalties(errors: pd.DataFrame, model: str) -> pd.Series:
    """The worst gap of each swept penalty that matches all eight figures, the closest first."""
    gaps_percent = largest_gaps_percent(errors, model)
    return gaps_percent[gaps_percent <= 100 * RELATIVE_TOLERANCE].sort_values(kind="stable")
