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
# The released code takes XGBoost's defaults. These two changed in version 2, after the paper.
_DEFAULTS_OF_ITS_DAY: dict[str, Any] = {"tree_method": "exact", "base_score": 0.5}


def choose(features: pd.DataFrame, log_lives: Any, method: str, eliminate: bool) -> list[str]:
    """Keep what correlates with life, then let boosted trees drop the least useful, to eight."""
    kept = list(KeepCorrelated(THRESHOLD, method).fit(features, log_lives).get_feature_names_out())
    if not eliminate or len(kept) <= len(PUBLISHED_EIGHT):
        return kept
    from xgboost import XGBRegressor

    elimination = RFE(
        XGBRegressor(n_jobs=1, **_DEFAULTS_OF_ITS_DAY), n_features_to_select=len(PUBLISHED_EIGHT)
    )
    return list(elimination.fit(features[kept], log_lives).get_feature_names_out())
