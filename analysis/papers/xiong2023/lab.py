"""The exercises of the lab on Xiong et al. (2023), and the cells that it ends with."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.features.dataset import bundled_dataset
from analysis.models.weighted_lssvm import SMALLEST_WEIGHT, robust_weights
from analysis.papers.xiong2023.fits import area_losses, published_cells
from analysis.papers.xiong2023.settings import EARLY_CYCLE
from analysis.teaching.draws import few, lives, tenths
from analysis.teaching.exercises import Exercise


def load_cells() -> pd.DataFrame:
    """The paper's cells in the bundled store: ``area_ah_v``, ``cycle_life`` and ``split``."""
    areas = area_losses(bundled_dataset())[EARLY_CYCLE]
    return published_cells().loc[areas.index, ["cycle_life", "split"]].assign(area_ah_v=areas)


def _kernel(left: np.ndarray, right: np.ndarray, gamma: float) -> np.ndarray:
    return np.exp(-gamma * np.subtract.outer(left, right) ** 2)


def _solve(K: np.ndarray, y: np.ndarray, ridge: np.ndarray) -> tuple[float, np.ndarray]:
    by_lives, by_ones = np.linalg.solve(K + np.diag(ridge), np.c_[y, np.ones(len(y))]).T
    intercept = by_lives.sum() / by_ones.sum()
    return intercept, by_lives - intercept * by_ones


def _system_case(random: Generator, size: int) -> tuple:
    x, v = tenths(random, size), random.choice([1, 0.5, 0.1, 1e-4], size)
    return _kernel(x, x, 0.5).round(4), lives(random, size), float(random.choice([2, 10])), v


def _errors_case(random: Generator, size: int) -> tuple[np.ndarray]:
    """Two large errors: one between the limits, and one beyond them on the other side."""
    errors = 10 * np.r_[tenths(random, size + 2), -99, 99]
    deviation, sign = 1.48 * _mad(errors), (-1) ** size
    errors[-2:] = np.round(deviation * np.array([2.75 * sign, -5 * sign]))
    return (random.permutation(errors),)


def _weights_by(errors: np.ndarray, deviation: float, floor: float = SMALLEST_WEIGHT) -> np.ndarray:
    return np.clip((3 - np.abs(errors) / deviation) / 0.5, floor, 1)


def _mad(errors: np.ndarray) -> float:
    return float(np.median(np.abs(errors - np.median(errors))))


def _scores(errors: np.ndarray) -> tuple[float, float]:
    return np.abs(errors).mean(), np.sqrt(np.mean(errors**2))


kernel = Exercise(
    _kernel,
    lambda random, size: (
        tenths(random, size),
        tenths(random, few(random, size)),
        float(random.choice([0.25, 2])),
    ),
    {
        "Square the distance.": lambda a, b, g: np.exp(-g * np.abs(np.subtract.outer(a, b))),
        "The exponent needs its minus sign: cells far apart must be less alike.": lambda a, b, g: (
            _kernel(a, b, -g)
        ),
        "Multiply by gamma, do not divide by it.": lambda a, b, g: _kernel(a, b, 1 / g),
        "Give `left` the rows and `right` the columns.": lambda a, b, g: _kernel(b, a, g),
    },
)

solve = Exercise(
    lambda K, y, C, v: _solve(K, y, 1 / (C * v)),
    _system_case,
    {
        "The weights are not used: add 1 / (C * v) to the diagonal.": lambda K, y, C, v: _solve(
            K, y, np.full(len(y), 1 / C)
        ),
        "Add the inverse, 1 / (C * v), to the diagonal.": lambda K, y, C, v: _solve(K, y, C * v),
        "Divide by the weights too: 1 / (C * v), not v / C.": lambda K, y, C, v: _solve(
            K, y, v / C
        ),
        "Return b first, and then a.": lambda K, y, C, v: _solve(K, y, 1 / (C * v))[::-1],
    },
)

weights = Exercise(
    lambda errors: robust_weights(errors, 2.5, 3),
    _errors_case,
    {
        "Use the MAD: an outlier inflates the standard deviation, and so hides itself.": lambda e: (
            _weights_by(e, e.std())
        ),
        "Multiply the MAD by 1.48.": lambda e: _weights_by(e, _mad(e)),
        "Subtract the median from the errors before you take the MAD.": lambda e: _weights_by(
            e, 1.48 * float(np.median(np.abs(e)))
        ),
        "The smallest weight is 0.0001, since `solve` divides by it.": lambda e: _weights_by(
            e, 1.48 * _mad(e), 0
        ),
        "A large negative error is an outlier too: take absolute values.": lambda e: _weights_by(
            e.clip(min=0), 1.48 * _mad(e)
        ),
    },
)

scores = Exercise(
    lambda observed, predicted: _scores(100 * (predicted / observed - 1)),
    lambda random, size: (lives(random, size), lives(random, size)),
    {
        "Multiply by 100, to give percent.": lambda o, p: _scores(p / o - 1),
        "Divide by the observed life, not the predicted.": lambda o, p: _scores(100 * (o / p - 1)),
        "These are in cycles. Divide each error by its cell's life.": lambda o, p: _scores(p - o),
    },
)
