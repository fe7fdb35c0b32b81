"""The checks of the lab on Xu et al. (2023). Their made-up inputs serve no result."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.preprocessing import MinMaxScaler

from analysis.teaching.exercises import Exercise


def _arrays(*shapes: tuple[int, ...]) -> tuple[np.ndarray, ...]:
    random = np.random.default_rng(0)
    return tuple(random.normal(size=shape) for shape in shapes)


def _convolve(sequence: np.ndarray, filters: np.ndarray, floor: float = 0) -> np.ndarray:
    windows = sliding_window_view(sequence, filters.shape[1], axis=0)
    return np.maximum(np.einsum("sck,fkc->sf", windows, filters), floor)


def _pool(sequence: np.ndarray, reduce: Callable = np.max, stride: int = 3) -> np.ndarray:
    return reduce(sliding_window_view(sequence, 3, axis=0)[::stride], axis=-1)


def _rate(epoch: int, period: int, turn: float = np.pi) -> float:
    return 1e-6 + (0.1 - 1e-6) * np.cos(turn * (epoch % period) / period / 2) ** 2


def _descend(
    weights: np.ndarray,
    velocity: np.ndarray,
    gradient: np.ndarray,
    rate: float,
    clip: Callable = lambda gradient: gradient / max(np.linalg.norm(gradient), 1),
    decay: float = 0.001,
) -> tuple[np.ndarray, np.ndarray]:
    velocity = 0.9 * velocity + clip(gradient) + decay * weights
    return weights - rate * velocity, velocity


def _descents() -> list[tuple]:
    weights, velocity, gradient = _arrays((6,), (6,), (6,))
    return [(weights, velocity, 3 * gradient, 0.1), (weights, velocity, 0.05 * gradient, 0.02)]


min_max = Exercise(
    lambda training, cells: MinMaxScaler().fit(training).transform(cells),
    lambda: [_arrays((8, 3), (5, 3))],
    {
        "It takes the extremes of `cells`, which would let test cells shape the model. Take both "
        "from `training`.": lambda _, cells: MinMaxScaler().fit_transform(cells),
        "It uses one range for the whole table. Each column needs its own: pass axis=0.": (
            lambda training, cells: (cells - training.min()) / np.ptp(training)
        ),
        "A new cell may lie outside the training range, so do not clip it to 0 and 1.": (
            lambda training, cells: MinMaxScaler(clip=True).fit(training).transform(cells)
        ),
    },
    "Subtract each column's training minimum, then divide by its training range.",
)

convolve = Exercise(
    _convolve,
    lambda: [_arrays((12, 2), (3, 5, 2)), _arrays((7, 4), (2, 3, 4))],
    {
        "The ReLU is missing: a negative response must become 0.": partial(
            _convolve, floor=-np.inf
        ),
        "The filter runs backwards, as it does in np.convolve. A network does not flip it.": (
            lambda sequence, filters: _convolve(sequence, filters[:, ::-1])
        ),
        "The last window is missing. There are steps - width + 1 of them.": (
            lambda sequence, filters: _convolve(sequence, filters)[:-1]
        ),
    },
    "Multiply each window by each filter, number by number, and sum over steps and channels.",
)

max_pool = Exercise(
    _pool,
    lambda: [_arrays((9, 2)), _arrays((14, 4))],
    {
        "It takes the mean of each group. Take the largest value.": partial(_pool, reduce=np.mean),
        "The groups overlap. Each starts three steps after the last.": partial(_pool, stride=1),
    },
    "Drop the steps that do not fill a group, and take each filter's maximum within each group.",
)

learning_rate = Exercise(
    _rate,
    lambda: [(0, 200), (50, 200), (199, 200), (200, 200), (330, 100)],
    {
        "The rate does not restart. Use epoch % period.": lambda epoch, period: (
            1e-6 + (0.1 - 1e-6) * np.cos(np.pi * epoch / period / 2) ** 2
        ),
        "It falls and rises again within one period. Use half a turn: pi, not 2 pi.": partial(
            _rate, turn=2 * np.pi
        ),
    },
    "The rate is 0.1 at the start of each period, and just above 0.000001 at its end.",
    tolerance=1e-4,
)

descend = Exercise(
    _descend,
    _descents,
    {
        "The gradient is not clipped.": partial(_descend, clip=lambda gradient: gradient),
        "It clips each number alone, which turns the gradient. Scale the whole vector.": partial(
            _descend, clip=lambda gradient: gradient.clip(-1, 1)
        ),
        "A gradient shorter than 1 must stay as it is.": partial(
            _descend, clip=lambda gradient: gradient / np.linalg.norm(gradient)
        ),
        "The weight decay is missing: add 0.001 * weights.": partial(_descend, decay=0),
    },
    "Clip, update the velocity, step against the new velocity, and return weights, velocity.",
)

ensemble_life = Exercise(
    lambda log_lives, kept: np.prod(10 ** log_lives[-kept:], axis=0) ** (1 / kept),
    lambda: [(3 + 0.2 * _arrays((6, 4))[0], 2), (3 + 0.2 * _arrays((5, 3))[0], 3)],
    {
        "It averages every snapshot. Keep only the last ones.": lambda log_lives, _: (
            10 ** log_lives.mean(axis=0)
        ),
        "It returns the logarithm. Raise 10 to it, to get cycles.": lambda log_lives, kept: (
            log_lives[-kept:].mean(axis=0)
        ),
        "It averages lives. Average the logarithms first.": lambda log_lives, kept: (
            10 ** log_lives[-kept:]
        ).mean(axis=0),
    },
    "Take the last rows, average them for each cell, and raise 10 to the result.",
)
