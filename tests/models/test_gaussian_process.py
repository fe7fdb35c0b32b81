import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, Matern, RationalQuadratic, WhiteKernel

from analysis.models.gaussian_process import GaussianProcess
from analysis.models.kernels import KERNELS

THEIRS = {
    "rbf": lambda at: RBF(at.length_scales),
    "matern32": lambda at: Matern(at.length_scales, nu=1.5),
    "matern52": lambda at: Matern(at.length_scales, nu=2.5),
    "exponential": lambda at: Matern(at.length_scales, nu=0.5),
    "rational_quadratic": lambda at: RationalQuadratic(at.length_scales[0], at.shape),
}


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    ("kernel", "ard"),
    [
        (k, ard)
        for k in KERNELS
        for ard in (False, True)
        if (k, ard) != ("rational_quadratic", True)
    ],
)
def test_it_finds_what_scikit_learn_finds(problem, kernel, ard):
    X, y = problem
    ours = GaussianProcess(kernel, ard).fit(X, y)
    start = ours.start(X.shape[1])
    covariance = start.signal * THEIRS[kernel](start) + WhiteKernel(start.noise)
    theirs = GaussianProcessRegressor(covariance, normalize_y=True).fit(X, y)
    likelihood = theirs.log_marginal_likelihood_value_
    assert ours.log_marginal_likelihood_ == pytest.approx(likelihood, abs=1e-3)
    assert ours.predict(X + 0.3) == pytest.approx(theirs.predict(X + 0.3), abs=5e-3)


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_gradient_matches_finite_differences(problem, kernel):
    X, y = problem
    model = GaussianProcess(kernel, ard=True, linear=True).fit(X, y)
    logs, trends = np.linspace(-1, 0.7, 7), model._trends(X, X)
    numeric = approx_fprime(logs, lambda at: model._evidence(at, y, trends)[0], 1e-6)
    assert model._evidence(logs, y, trends)[1] == pytest.approx(numeric, abs=1e-3)


def test_an_irrelevant_feature_gets_the_longest_scale(problem):
    found = GaussianProcess("rational_quadratic", ard=True).fit(*problem).hyperparameters_
    assert found.length_scales.argmax() == 2


def test_fixed_noise_stays_fixed(problem):
    assert GaussianProcess(noise=0.5).fit(*problem).hyperparameters_.noise == pytest.approx(0.5)
