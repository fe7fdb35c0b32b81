"""The checks of the lab on Alipour et al. (2022). Their made-up inputs serve no result."""

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal
from sklearn.feature_selection import r_regression
from sklearn.gaussian_process.kernels import Matern

from analysis.teaching.exercises import Exercise


def _tables(*shapes: tuple[int, ...]) -> tuple[np.ndarray, ...]:
    random = np.random.default_rng(0)
    return tuple(random.normal(1, 1, shape) for shape in shapes)


def _selection_cases() -> list[tuple]:
    inputs, noise = _tables((200, 4), (200,))
    target = inputs @ [1, -1, 0.5, 0] + 0.1 * noise
    return [(inputs * [0.01, 1, 50, 50], target, threshold) for threshold in (0.25, 0.5)]


def _process_case(noise: float, new_cells: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    known, new, residuals = _tables((6, 2), (new_cells, 2), (6,))
    return Matern(nu=0.5)(known), Matern(nu=0.5)(new, known), residuals, noise


def _noisy(covariance: np.ndarray, noise: float) -> np.ndarray:
    return covariance + noise * np.eye(len(covariance))


def _log_density(covariance: np.ndarray, residuals: np.ndarray) -> float:
    return float(multivariate_normal(cov=covariance).logpdf(residuals))


correlated = Exercise(
    lambda inputs, target, threshold: np.abs(r_regression(inputs, target)) > threshold,
    _selection_cases,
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
    "Return one True or False for each column of `inputs`.",
)

kernel = Exercise(
    lambda left, right, length: Matern(length, nu=0.5)(left, right),
    lambda: [(*_tables((4, 3), (6, 3)), 2.0), (*_tables((2, 1), (3, 1)), 0.5)],
    {
        "It uses the squared distance. Take its square root.": lambda left, right, length: np.exp(
            -cdist(left, right, "sqeuclidean") / length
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
    "Return a row for each cell of `left` and a column for each cell of `right`.",
)

correction = Exercise(
    lambda known, cross, residuals, noise: cross @ np.linalg.solve(_noisy(known, noise), residuals),
    lambda: [_process_case(0.3, 4), _process_case(0.01, 2)],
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
    "Solve for one weight for each training cell, and then multiply by `cross`.",
)

log_likelihood = Exercise(
    lambda known, residuals, noise: _log_density(_noisy(known, noise), residuals),
    lambda: [(known, *rest) for known, _, *rest in (_process_case(0.3, 1), _process_case(2, 1))],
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
    "Each of the three terms has a factor of -1/2, and the logarithms are natural ones.",
)
