import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.multitest import multipletests

from analysis.data.catalogue import load_catalogue
from analysis.evaluation import metrics, paired, splits
from analysis.evaluation.ranges import fresh_run_range


def test_metrics_by_hand():
    assert metrics.rmse([100, 200], [130, 160]) == pytest.approx((2500 / 2) ** 0.5)
    assert metrics.mape_percent([100, 200], [130, 160]) == pytest.approx(25)
    assert metrics.coverage_percent([5, 12], [0, 0], [10, 10]) == 50
    assert metrics.interval_score([5, 12], [0, 0], [10, 10], 0.95) == pytest.approx(10 + 40)


def test_a_policy_is_never_on_both_sides():
    policies = load_catalogue()["charge_policy"]
    folds = splits.group_folds(policies, 0, 2)
    assert all(set(policies[train]).isdisjoint(policies[test]) for train, test in folds)
    assert set(pd.Series(np.concatenate([test for _, test in folds])).value_counts()) == {2}


@pytest.mark.parametrize("skewed", [False, True])
@pytest.mark.parametrize(
    ("ours", "averaged"), [(5, 5), (10, 5), (40, 5), (20, 1), (40, 1), (50, 1)]
)
def test_a_range_holds_95_percent_of_fresh_runs(ours, averaged, skewed):
    draws = np.random.default_rng(0).normal(size=(3000, ours + averaged))
    draws = np.exp(0.3 * draws) if skewed else draws
    _, low, high = np.transpose([fresh_run_range(row[:ours], averaged) for row in draws])
    fresh = draws[:, ours:].mean(axis=1)
    # Student's interval is exact for normal errors only.
    margin = 0.025 if skewed else 0.012
    assert np.mean((low <= fresh) & (fresh <= high)) == pytest.approx(0.95, abs=margin)


def test_a_range_by_hand():
    half_width = 2.776 * np.sqrt(2.5) * np.sqrt(1 / 5 + 1 / 5)
    expected = (3, 3 - half_width, 3 + half_width)
    assert fresh_run_range([1, 2, 3, 4, 5], 5) == pytest.approx(expected, abs=1e-3)
    assert fresh_run_range(np.arange(39)) == pytest.approx((19, 0, 38))


def test_without_overlap_or_clusters_both_tests_are_students():
    gaps = pd.Series([3.0, -1, 4, 1, 5, 2])
    p = stats.ttest_1samp(gaps, 0).pvalue
    assert paired.over_splits(gaps, 0)["p"] == pytest.approx(p)
    assert paired.over_splits(gaps, 0.25)["p"] > 2 * p
    assert paired.over_cells(gaps, pd.Series(range(6)))["p"] == pytest.approx(p)
    twins = pd.concat([gaps, gaps], ignore_index=True)
    assert paired.over_cells(twins, pd.Series(range(12)) % 6)["p"] == pytest.approx(p)


def test_uneven_clusters_agree_with_statsmodels():
    gaps, groups = pd.Series([1.0, 4, -2, 3, 0.5, 7, 2]), pd.Series([0, 0, 0, 1, 2, 2, 3])
    fit = OLS(gaps.to_numpy(), [1.0] * 7).fit(
        cov_type="cluster", cov_kwds={"groups": groups}, use_t=True
    )
    expected = [fit.params[0], *fit.conf_int()[0], fit.pvalues[0]]
    assert paired.over_cells(gaps, groups).tolist() == pytest.approx(expected)


def test_holm_agrees_with_statsmodels():
    p = np.random.default_rng(0).random(20).round(1) ** 4
    ours = paired.with_holm({n: pd.Series({"p": each}) for n, each in enumerate(p)})
    assert ours["p (Holm)"].tolist() == pytest.approx(multipletests(p, method="holm")[1])


def test_holm_by_hand():
    tests = {name: pd.Series({"p": p}) for name, p in zip("abc", (0.01, 0.04, 0.03), strict=True)}
    assert paired.with_holm(tests)["p (Holm)"].tolist() == pytest.approx([0.03, 0.06, 0.06])
