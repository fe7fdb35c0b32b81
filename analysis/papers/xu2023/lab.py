"""The exercises of the lab on Xu et al. (2023), and the cells that it ends with."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator

from analysis.teaching.draws import few, tenths, two_tables
from analysis.teaching.exercises import Exercise

# The checks need NumPy alone, so that grading a class does not wait for the other libraries.
if TYPE_CHECKING:
    import pandas as pd


def load_cells() -> "pd.DataFrame":
    """The paper's eight features in the bundled store, ``cycle_life`` and ``split``."""
    from analysis.features.dataset import bundled_dataset
    from analysis.papers.xu2023.fits.inputs import PUBLISHED_EIGHT, domain_features

    data = bundled_dataset()
    features = domain_features(data)[list(PUBLISHED_EIGHT)]
    return features.join(data.catalogue[["cycle_life", "split"]])


def load_sequence(cell: str) -> np.ndarray:
    """One cell's local features, with a row for each cycle and a column for each channel."""
    from analysis.features.dataset import bundled_dataset
    from analysis.features.per_cycle import CYCLES
    from analysis.papers.xu2023.fits.inputs import local_features

    values = local_features(bundled_dataset()).values.loc[cell]
    return values.to_numpy().reshape(-1, len(CYCLES)).T


def _min_max(training: np.ndarray, cells: np.ndarray) -> np.ndarray:
    lowest, *_, highest = np.sort(training, axis=0)
    return (cells - lowest) / (highest - lowest)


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


def _convolution_case(random: Generator, size: int) -> tuple:
    width, channels = few(random, size) + 1, few(random, size)
    filters = tenths(random, few(random, size), width, channels)
    return tenths(random, size + width - 1, channels), filters


def _rate_case(random: Generator, size: int) -> tuple[int, int]:
    """The first epoch of a period, its last, or one between, after up to two restarts."""
    period = 20 * size
    within = [0, period - 1, int(random.integers(1, period - 1))][size % 3]
    return period * int(random.integers(3)) + within, period


def _descent_case(random: Generator, size: int) -> tuple:
    """An odd size has a gradient shorter than 1."""
    weights, velocity, gradient = tenths(random, 3, size)
    return weights, velocity, gradient / 100 if size % 2 else 10 * gradient, size / 100


def _ensemble_case(random: Generator, size: int) -> tuple:
    log_lives = 3 + tenths(random, size + 1, few(random, size)) / 10
    return log_lives, int(random.integers(1, size + 1))


min_max = Exercise(
    _min_max,
    two_tables,
    {
        "It takes the extremes of `cells`, which would let test cells shape the model. Take both "
        "from `training`.": lambda _, cells: _min_max(cells, cells),
        "It uses one range for the whole table. Each column needs its own: pass axis=0.": (
            lambda training, cells: (cells - training.min()) / np.ptp(training)
        ),
        "A new cell may lie outside the training range, so do not clip it to 0 and 1.": (
            lambda training, cells: _min_max(training, cells).clip(0, 1)
        ),
    },
)

convolve = Exercise(
    _convolve,
    _convolution_case,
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
)

max_pool = Exercise(
    _pool,
    lambda random, size: (tenths(random, size + 2, few(random, size)),),
    {
        "It takes the mean of each group. Take the largest value.": partial(_pool, reduce=np.mean),
        "The groups overlap. Each starts three steps after the last.": partial(_pool, stride=1),
    },
)

learning_rate = Exercise(
    _rate,
    _rate_case,
    {
        "The rate does not restart. Use epoch % period.": lambda epoch, period: (
            1e-6 + (0.1 - 1e-6) * np.cos(np.pi * epoch / period / 2) ** 2
        ),
        "It falls and rises again within one period. Use half a turn: pi, not 2 pi.": partial(
            _rate, turn=2 * np.pi
        ),
    },
    tolerance=1e-4,
)

descend = Exercise(
    _descend,
    _descent_case,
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
)

ensemble_life = Exercise(
    lambda log_lives, kept: np.prod(10 ** log_lives[-kept:], axis=0) ** (1 / kept),
    _ensemble_case,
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
)
