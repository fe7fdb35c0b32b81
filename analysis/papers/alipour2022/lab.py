"""The exercises of the lab on Alipour et al. (2022), and the cells that it ends with."""

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal
from sklearn.feature_selection import r_regression
from sklearn.gaussian_process.kernels import Matern

from analysis.features import sets
from analysis.features.dataset import bundled_dataset
from analysis.papers.alipour2022.fits import NAMED_FEATURES, make_lsvr
from analysis.teaching.draws import few, tenths
from analysis.teaching.exercises import Exercise


def load_cells() -> pd.DataFrame:
    """The paper's features of each cell in the bundled store, and ``cycle_life``."""
    data = bundled_dataset()
    return sets.select(data.features(), sets.ALIPOUR).values.join(data.catalogue["cycle_life"])


def fit_line(inputs: pd.DataFrame, train: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Fit the paper's line to the rows numbered ``train``, and predict every row."""
    named = inputs[list(NAMED_FEATURES)].to_numpy()
    return make_lsvr(0).fit(named[train], target[train]).predict(named)


def _selection_case(random: Generator, size: int) -> tuple:
    inputs = tenths(random, size + 2, few(random, size) + 1)
    units = random.choice([0.1, 1, 10], inputs.shape[1])
    return inputs * units, tenths(random, size + 2), float(random.choice([0.237, 0.419, 0.613]))


def _kernel_case(random: Generator, size: int) -> tuple:
    features, length = few(random, size), float(random.choice([0.5, 2, 4]))
    return tenths(random, size, features), tenths(random, few(random, size), features), length


def _process_case(random: Generator, size: int) -> tuple:
    """The kernel among the training cells and to new ones, the residuals, and the noise."""
    places = tenths(random, size + few(random, size), 1)
    alike = Matern(nu=0.5)(places, places[:size]).round(4)
    return alike[:size], alike[size:], tenths(random, size), float(random.choice([0.1, 0.3, 2]))


def _likelihood_case(random: Generator, size: int) -> tuple:
    known, _, residuals, noise = _process_case(random, size)
    return known, residuals, noise


def _noisy(covariance: np.ndarray, noise: float) -> np.ndarray:
    return covariance + noise * np.eye(len(covariance))


def _log_density(covariance: np.ndarray, residuals: np.ndarray) -> float:
    return float(multivariate_normal(cov=covariance).logpdf(residuals))


correlated = Exercise(
    lambda inputs, target, threshold: np.abs(r_regression(inputs, target)) > threshold,
    _selection_case,
    {
        "A strong negative correlation is as useful as a positive one. Compare its absolute "
        "value.": lambda inputs, target, threshold: r_regression(inputs, target) > threshold,
        "It returns the correlations. Return whether each one passes the threshold.": (
            lambda inputs, target, _: np.abs(r_regression(inputs, target))
        ),
        "It uses the covariance, which depends on each feature's unit. Use the correlation.": (
            lambda inputs, target, threshold: np.abs(np.cov(inputs.T, target)[-1, :-1]) > threshold
        ),
    },
)

kernel = Exercise(
    lambda left, right, length: Matern(length, nu=0.5)(left, right),
    _kernel_case,
    {
        "It uses the squared distance. Take its square root.": lambda left, right, length: np.exp(
            -cdist(left, right, "sqeuclidean") / length
        ),
        "It leaves out the length scale. Divide the distance by it.": lambda left, right, _: np.exp(
            -cdist(left, right)
        ),
        "It multiplies by the length scale. A longer scale must make cells more alike, so "
        "divide.": lambda left, right, length: np.exp(-cdist(left, right) * length),
        "It adds the features' absolute differences. Use the straight-line distance.": (
            lambda left, right, length: np.exp(-cdist(left, right, "cityblock") / length)
        ),
        "Similarity must fall with distance: the exponent needs a minus sign.": (
            lambda left, right, length: np.exp(cdist(left, right) / length)
        ),
    },
)

correction = Exercise(
    lambda known, cross, residuals, noise: cross @ np.linalg.solve(_noisy(known, noise), residuals),
    _process_case,
    {
        "It leaves out the noise. Add it to the diagonal of `known`.": (
            lambda known, cross, residuals, _: cross @ np.linalg.solve(known, residuals)
        ),
        "It adds the noise to every entry. Each cell's noise is its own, so add it to the "
        "diagonal alone, with np.eye.": lambda known, cross, residuals, noise: (
            cross @ np.linalg.solve(known + noise, residuals)
        ),
        "`noise` is a variance already, so do not square it.": (
            lambda known, cross, residuals, noise: (
                cross @ np.linalg.solve(_noisy(known, noise**2), residuals)
            )
        ),
    },
)

log_likelihood = Exercise(
    lambda known, residuals, noise: _log_density(_noisy(known, noise), residuals),
    _likelihood_case,
    {
        "It leaves out the noise. Add it to the diagonal of `known`.": (
            lambda known, residuals, _: _log_density(known, residuals)
        ),
        "The sign is reversed: a better explanation must score higher.": (
            lambda known, residuals, noise: -_log_density(_noisy(known, noise), residuals)
        ),
        "It leaves out the last term, the one with 2π.": lambda known, residuals, noise: (
            _log_density(_noisy(known, noise), residuals) + len(known) / 2 * np.log(2 * np.pi)
        ),
    },
)
