import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.data.catalogue import load_catalogue
from analysis.evaluation import metrics, paired, splits
from analysis.evaluation.ranges import resampled_means


def test_metrics_by_hand():
    assert metrics.rmse([100, 200], [130, 160]) == pytest.approx((2500 / 2) ** 0.5)
    assert metrics.mape_percent([100, 200], [130, 160]) == pytest.approx(25)
    assert metrics.coverage_percent([5, 12], [0, 0], [10, 10]) == 50
    assert metrics.interval_score([5, 12], [0, 0], [10, 10], 0.95) == pytest.approx(10 + 40)


def test_a_policy_is_never_on_both_sides():
    catalogue = load_catalogue()
    folds, policies = splits.policy_folds(catalogue, 0, 2), catalogue["charge_policy"]
    assert all(set(policies[train]).isdisjoint(policies[test]) for train, test in folds)
    assert set(pd.Series(np.concatenate([test for _, test in folds])).value_counts()) == {2}


def test_a_mean_of_five_varies_as_it_should():
    values = np.random.default_rng(0).normal(size=200)
    assert resampled_means(values, 5, 0).std() == pytest.approx(values.std() / 5**0.5, rel=0.05)


def test_without_overlap_or_clusters_both_tests_are_students():
    gaps = pd.Series([3.0, -1, 4, 1, 5, 2])
    p = stats.ttest_1samp(gaps, 0).pvalue
    assert paired.over_splits(gaps, 0)["p"] == pytest.approx(p)
    assert paired.over_splits(gaps, 0.25)["p"] > 2 * p
    assert paired.over_cells(gaps, pd.Series(range(6)))["p"] == pytest.approx(p)
    twins = pd.concat([gaps, gaps], ignore_index=True)
    assert paired.over_cells(twins, pd.Series(range(12)) % 6)["p"] == pytest.approx(p)


def test_holm_by_hand():
    tests = {name: pd.Series({"p": p}) for name, p in zip("abc", (0.01, 0.04, 0.03), strict=True)}
    assert paired.with_holm(tests)["p (Holm)"].tolist() == pytest.approx([0.03, 0.06, 0.06])
