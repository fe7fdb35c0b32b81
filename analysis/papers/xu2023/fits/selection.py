"""The ways to choose among Xu's domain features."""

from typing import Any

import pandas as pd
from sklearn.feature_selection import RFE

from analysis.models.correlation_filters import KeepCorrelated
from analysis.papers.xu2023.fits.inputs import PUBLISHED_EIGHT

THRESHOLD = 0.45
# The rows of Table IV: a correlation, and whether elimination follows.
SELECTIONS = {
    "Pearson": ("pearson", False),
    "Pearson + RFE": ("pearson", True),
    "Spearman": ("spearman", False),
    "Spearman + RFE": ("spearman", True),
}


def choose(features: pd.DataFrame, log_lives: Any, method: str, eliminate: bool) -> list[str]:
    """Keep what correlates with life, then let boosted trees drop the least useful, to eight."""
    kept = list(KeepCorrelated(THRESHOLD, method).fit(features, log_lives).get_feature_names_out())
    if not eliminate or len(kept) <= len(PUBLISHED_EIGHT):
        return kept
    from xgboost import XGBRegressor

    elimination = RFE(XGBRegressor(n_jobs=1), n_features_to_select=len(PUBLISHED_EIGHT))
    return list(elimination.fit(features[kept], log_lives).get_feature_names_out())
