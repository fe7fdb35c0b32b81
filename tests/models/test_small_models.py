import numpy as np
import pytest
from scipy import stats
from scipy.optimize import approx_fprime
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.neighbors import KNeighborsRegressor
from sklearn.svm import SVR

from analysis.models import back_propagation
from analysis.models.correlation_filters import DropRedundant, KeepCorrelated
from analysis.models.fold_search import FoldSearch
from analysis.models.residual_hybrid import ResidualHybrid
from analysis.models.weighted_lssvm import WeightedLSSVM, robust_weights


def test_the_lssvm_against_a_system_solved_by_hand():
    # With K = [[1, 1/2], [1/2, 1]] and C = 2: a1 = -a2, b = 2, and (1 + 1/2 - 1/2) a2 = 3 - 2.
    model = WeightedLSSVM(C=2, gamma=np.log(2), reweightings=0).fit([[0], [1]], [1, 3])
    assert [model.intercept_, *model.dual_coef_] == pytest.approx([2, -1, 1])
    assert model.predict([[0], [2]]) == pytest.approx([1.5, 2 - 1 / 16 + 1 / 2])


def test_the_weights_by_hand():
    # The median is 0 and the median absolute deviation is 1, so a deviation is 1.48.
    errors = np.array([-1.48 * 4, -1, -1, 0, 0.5, 1, 1.48 * 2.75])
    assert robust_weights(errors, 2.5, 3) == pytest.approx([1e-4, 1, 1, 1, 1, 1, 0.5])


def test_the_weights_resist_planted_outliers():
    X = np.linspace(-2, 2, 40)[:, None]
    truth = np.tanh(X[:, 0])
    y = truth + np.random.default_rng(0).normal(0, 0.05, 40) + 4 * np.isin(np.arange(40), [9, 30])
    plain, robust = (WeightedLSSVM(10, 0.5, reweightings=n).fit(X, y).predict(X) for n in (0, 1))
    assert np.abs(robust - truth).max() < 0.1 < 0.3 < np.abs(plain - truth).max()


@pytest.mark.parametrize(
    ("estimator", "grid"),
    [
        (SVR(), {"C": [0.1, 10], "gamma": [0.1, 1]}),
        (WeightedLSSVM(), {"C": [0.1, 10], "gamma": [0.1, 1]}),
        (back_propagation.BackPropagationNetwork(epochs=40), {"units": [1, 4], "decay": [0, 0.1]}),
    ],
)
def test_the_fold_search_equals_scikit_learns(problem, estimator, grid):
    ours = FoldSearch(estimator, grid).fit(*problem)
    folds = KFold(5, shuffle=True, random_state=0)
    theirs = GridSearchCV(estimator, grid, scoring="neg_mean_squared_error", cv=folds).fit(*problem)
    assert ours.errors_ == pytest.approx(-theirs.cv_results_["mean_test_score"], rel=1e-3)
    assert ours.predict(problem[0]) == pytest.approx(theirs.predict(problem[0]), abs=1e-3)


def test_back_propagation_matches_finite_differences(problem):
    X, y = problem
    weights = np.random.default_rng(0).normal(size=(1, 2, 6))

    def loss(flat):
        return np.mean((back_propagation.forward(flat.reshape(1, 2, 6), X)[1] - y) ** 2) / 2

    gradient = back_propagation.gradients(weights, X, y, np.full((1, 40), 1 / 40))
    assert gradient.ravel() == pytest.approx(approx_fprime(weights.ravel(), loss), abs=1e-5)


def test_the_hybrid_adds_the_nearest_residual_to_a_line():
    # The line is y = 1, and the residuals are -1, 2, -1.
    hybrid = ResidualHybrid(LinearRegression(), KNeighborsRegressor(1))
    assert hybrid.fit([[0], [1], [2]], [0, 3, 0]).predict([[0.9], [5]]) == pytest.approx([3, 0])


def test_of_two_alike_features_the_earlier_stays(problem):
    a, b, _ = problem[0].T
    X = np.column_stack([a, b, 0.01 * b - a, np.ones(40)])
    assert DropRedundant().fit(X).get_support().tolist() == [True, True, False, True]


@pytest.mark.parametrize(
    ("method", "theirs"), [("pearson", stats.pearsonr), ("spearman", stats.spearmanr)]
)
def test_correlations_match_scipy(problem, method, theirs):
    X, y = problem
    selector = KeepCorrelated(0.99, method).fit(X, y)
    assert selector.correlations_ == pytest.approx([theirs(x, y).statistic for x in X.T])
    assert selector.get_support().sum() == 1
