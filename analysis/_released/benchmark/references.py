from collections.abc import Sequence
from typing import Any

import pandas as pd

from analysis.benchmark.references import corrected_errors, scores_by_draw
from analysis.benchmark.settings import REFERENCE_COUNTS


def trials(
    study: Any, seed: int = 0, draws: int = 200, counts: Sequence[int] = REFERENCE_COUNTS
) -> pd.DataFrame:
    return scores_by_draw(seed, draws, counts, study.models)


def by_median_ratio(
    rows: pd.DataFrame, seed: int = 0, draws: int = 200, count: int = 5
) -> pd.Series:
    rows = rows.assign(life=rows["cycle_life"], fold=rows["batch"] - 1)
    return corrected_errors(rows, seed, draws, count)
