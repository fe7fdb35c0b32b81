"""Whether two methods really differ, allowing for what their errors have in common."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

COLUMNS = ["difference", "low", "high", "p"]


def over_splits(differences: ArrayLike, test_to_train: float) -> pd.Series:
    """The corrected resampled t-test of Nadeau and Bengio (2003), with a 95% interval.

    Random splits of the same cells overlap, so their mean is less sure than their count suggests.
    """
    values = np.asarray(differences, dtype=float)
    error = values.std(ddof=1) * np.sqrt(1 / len(values) + test_to_train)
    return _t_test(values.mean(), error, len(values) - 1)


def over_cells(differences: pd.Series, groups: pd.Series) -> pd.Series:
    """A t-test of the mean, with a 95% interval, in which a group's cells may err together."""
    values, clusters = differences.to_numpy(float), pd.factorize(groups[differences.index])[0]
    sums = np.bincount(clusters, values - values.mean())
    error = sums.std(ddof=1) * np.sqrt(len(sums)) / len(values)
    return _t_test(values.mean(), error, len(sums) - 1)


def _t_test(mean: float, error: float, freedom: int) -> pd.Series:
    margin = stats.t.ppf(0.975, freedom) * error
    p = 2 * stats.t.sf(abs(mean) / error, freedom) if error else float(mean == 0)
    return pd.Series([mean, mean - margin, mean + margin, p], COLUMNS)


def with_holm(tests: dict[Any, pd.Series]) -> pd.DataFrame:
    """Gather tests in a table, with p corrected for how many there are."""
    table = pd.DataFrame(tests).T
    # By hand, since statsmodels collects all garbage at each call, which outlasts a comparison.
    rising = table["p"].sort_values()
    corrected = (rising * np.arange(len(rising), 0, -1)).cummax().clip(upper=1)
    return table.assign(**{"p (Holm)": corrected})
