"""The exercises of the lab on Severson et al. (2019), and the cells that it ends with."""

import numpy as np
import pandas as pd
from numpy.random import Generator
from sklearn.linear_model import ElasticNet
from sklearn.preprocessing import StandardScaler

from analysis.evaluation import metrics
from analysis.features import curves, sets
from analysis.features.dataset import bundled_dataset
from analysis.teaching.draws import few, lives, tenths, two_tables
from analysis.teaching.exercises import Exercise


def load_cells() -> pd.DataFrame:
    """The discharge model's features in the bundled store, ``cycle_life`` and ``split``."""
    data = bundled_dataset()
    features = data.features()[list(sets.SEVERSON_DISCHARGE)]
    return features.join(data.catalogue[["cycle_life", "split"]])


def _net(inputs: np.ndarray, target: np.ndarray, strength: float, mix: float) -> np.ndarray:
    net = ElasticNet(strength, l1_ratio=mix, fit_intercept=False, tol=1e-12, max_iter=100_000)
    return net.fit(inputs, target).coef_


def _threshold_case(random: Generator, size: int) -> tuple[float, float]:
    """An odd size gives a negative value, and every third size one that is removed."""
    small, large = np.sort(np.abs(tenths(random, 2))).tolist()
    value, threshold = (large, small) if size % 3 else (small, large)
    return (-1) ** size * value, threshold


def _net_case(random: Generator, size: int) -> tuple:
    inputs = StandardScaler().fit_transform(tenths(random, size + 2, few(random, size)))
    target = inputs @ tenths(random, inputs.shape[1]) / 2 + tenths(random, size + 2) / 4
    strength, mix = random.choice([0.1, 0.3, 0.8]), random.choice([0.2, 0.7])
    return inputs, target - target.mean(), float(strength), float(mix)


log_variance = Exercise(
    lambda early, late: np.log10(curves.variance(late - early)),
    lambda random, size: tuple(np.sort(np.abs(tenths(random, 2, size + 3)))),
    {
        "It divides by n, and we divide by n - 1: pass ddof=1.": lambda early, late: np.log10(
            np.var(late - early)
        ),
        "It takes the natural logarithm. Use np.log10.": lambda early, late: np.log(
            curves.variance(late - early)
        ),
        "It returns the variance itself. Take its logarithm.": lambda early, late: curves.variance(
            late - early
        ),
    },
)

standardise = Exercise(
    lambda training, cells: StandardScaler().fit(training).transform(cells),
    two_tables,
    {
        "It uses the mean and deviation of `cells`, which would let test cells shape the model. "
        "Take both from `training`.": lambda _, cells: StandardScaler().fit_transform(cells),
        "It uses one mean and one deviation for the whole table. Each column needs its own: "
        "pass axis=0.": lambda training, cells: (cells - training.mean()) / training.std(),
        "It divides by n - 1. Here the deviation divides by n, so that each training column has "
        "a mean square of 1.": lambda training, cells: (
            (cells - training.mean(axis=0)) / training.std(axis=0, ddof=1)
        ),
    },
)

soft_threshold = Exercise(
    lambda value, threshold: value - np.clip(value, -threshold, threshold),
    _threshold_case,
    {
        "A negative value must move up towards zero, and keep its sign.": lambda value, threshold: (
            max(value - threshold, 0)
        ),
        "It removes small values, but large ones must shrink too.": lambda value, threshold: (
            value * (abs(value) > threshold)
        ),
    },
)

elastic_net = Exercise(
    _net,
    _net_case,
    {
        "The squared penalty is missing: divide by 1 + strength * (1 - mix).": (
            lambda inputs, target, strength, mix: _net(inputs, target, strength * mix, 1)
        ),
        "The two penalties are swapped: `mix` is the share of the absolute one.": (
            lambda inputs, target, strength, mix: _net(inputs, target, strength, 1 - mix)
        ),
    },
    tolerance=1e-3,
)

mean_percent_error = Exercise(
    metrics.mape_percent,
    lambda random, size: (lives(random, size), lives(random, size)),
    {
        "It returns a fraction. Multiply by 100.": lambda observed, predicted: (
            metrics.mape_percent(observed, predicted) / 100
        ),
        "It divides by the predicted life. Divide by the observed one.": (
            lambda observed, predicted: metrics.mape_percent(predicted, observed)
        ),
        "Errors of opposite sign cancel. Take absolute values.": lambda observed, predicted: (
            metrics.errors_percent(observed, predicted).mean()
        ),
    },
)
