"""The checks of the lab on Severson et al. (2019). Their made-up inputs serve no result."""

import numpy as np
from sklearn.linear_model import ElasticNet
from sklearn.preprocessing import StandardScaler

from analysis.evaluation import metrics
from analysis.features import curves
from analysis.teaching.exercises import Exercise


def _tables(*shapes: tuple[int, ...]) -> tuple[np.ndarray, ...]:
    random = np.random.default_rng(0)
    return tuple(random.normal(2, 1, shape) for shape in shapes)


def _net(inputs: np.ndarray, target: np.ndarray, strength: float, mix: float) -> np.ndarray:
    net = ElasticNet(strength, l1_ratio=mix, fit_intercept=False, tol=1e-12, max_iter=100_000)
    return net.fit(inputs, target).coef_


def _net_cases() -> list[tuple]:
    inputs, noise = _tables((30, 4), (30,))
    inputs = StandardScaler().fit_transform(inputs)
    target = inputs @ [1, -0.5, 0, 0.1] + 0.1 * (noise - noise.mean())
    return [(inputs, target, 0.3, 0.7), (inputs, target, 0.05, 0.2)]


log_variance = Exercise(
    lambda early, late: np.log10(curves.variance(late - early)),
    lambda: [_tables((12,), (12,)), _tables((40,), (40,))],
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
    "Subtract the curves first, then take the variance, then its logarithm to base 10.",
)

standardise = Exercise(
    lambda training, cells: StandardScaler().fit(training).transform(cells),
    lambda: [_tables((8, 3), (5, 3))],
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
    "Subtract each column's training mean, then divide by its training deviation.",
)

soft_threshold = Exercise(
    lambda value, threshold: value - np.clip(value, -threshold, threshold),
    lambda: [(3.0, 1.0), (-3.0, 1.0), (0.4, 1.0), (-0.2, 0.5)],
    {
        "A negative value must move up towards zero, and keep its sign.": lambda value, threshold: (
            max(value - threshold, 0)
        ),
        "It removes small values, but large ones must shrink too.": lambda value, threshold: (
            value * (abs(value) > threshold)
        ),
    },
    "Shrink the magnitude by the threshold, stop at zero, and keep the sign.",
)

elastic_net = Exercise(
    _net,
    _net_cases,
    {
        "The squared penalty is missing: divide by 1 + strength * (1 - mix).": (
            lambda inputs, target, strength, mix: _net(inputs, target, strength * mix, 1)
        ),
        "The two penalties are swapped: `mix` is the share of the absolute one.": (
            lambda inputs, target, strength, mix: _net(inputs, target, strength, 1 - mix)
        ),
    },
    "The residual must leave out the feature being updated, and its product with that feature is "
    "a mean over the cells, not a sum.",
    tolerance=1e-3,
)

mean_percent_error = Exercise(
    metrics.mape_percent,
    lambda: [(np.array([500.0, 1000, 2000]), np.array([600.0, 700, 2100]))],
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
    "Divide each absolute error by that cell's observed life, then average.",
)
