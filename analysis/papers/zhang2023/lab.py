"""The exercises of the lab on Zhang et al. (2023), and the cells that it ends with."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.evaluation import metrics
from analysis.features import sets
from analysis.features.dataset import bundled_dataset
from analysis.models.leave_one_out.forests import Forest, weighted_quantiles
from analysis.papers.zhang2023.fits import paper_features
from analysis.teaching.draws import few, lives
from analysis.teaching.exercises import Exercise


def load_cells() -> pd.DataFrame:
    """The paper's six features of each cell in the bundled store, and ``cycle_life``."""
    data = bundled_dataset()
    return paper_features(data, sets.SEVERSON_DISCHARGE).values.join(data.catalogue["cycle_life"])


def grow_forest(features: np.ndarray, life: np.ndarray, leaf_size: int, seed: int) -> Forest:
    """An ordinary random forest, with the attributes ``leaves`` and ``draws``."""
    return Forest(features, life, 150, seed, min_samples_leaf=leaf_size)


def _shares(together: np.ndarray) -> np.ndarray:
    return together / together.sum(axis=1, keepdims=True)


def _leaves(random: Generator, size: int) -> np.ndarray:
    """A row for each tree. Its leaves differ in size, and each holds two cells or more."""
    names = random.permutation(9)[:3]
    tree = np.repeat(names, [2, size + 1, 4 * (size > 4)])
    return np.array([random.permutation(tree) for _ in range(few(random, size) + 1)])


def _weight_case(random: Generator, size: int) -> tuple:
    leaves = _leaves(random, size)
    return leaves, np.array([random.choice(np.unique(tree)) for tree in leaves])


def _quantile_case(random: Generator, size: int) -> tuple:
    """Sixteenths add up without rounding, so at an odd size a sum equals the share exactly."""
    # Real cells share lives too.
    life = random.choice(lives(random, size + 1), size + 1, replace=size > 4)
    weights = random.multinomial(16, np.full(size + 1, 1 / (size + 1))) / 16
    sums = weights[np.argsort(life)].cumsum()
    shares = sums[(sums > 0) & (sums < 1)] if size % 2 else [0.025, 0.2, 0.6, 0.975]
    return life, weights, float(random.choice(shares))


def _score_case(random: Generator, size: int) -> tuple:
    low, high = np.sort(lives(random, 2 * size).reshape(2, size), axis=0)
    return lives(random, size), low, high, float(random.choice([0.05, 0.1, 0.2]))


def _held_out_case(random: Generator, size: int) -> tuple:
    leaves = _leaves(random, size)
    draws, cell = random.integers(3, size=leaves.shape), int(random.integers(leaves.shape[1]))
    draws[random.permutation(len(draws))[:2], cell] = 0, 1
    return leaves, draws, cell


def _held_out(leaves: np.ndarray, voters: np.ndarray, cell: int, counts_itself: bool) -> np.ndarray:
    together = leaves[voters] == leaves[voters][:, [cell]]
    together[:, cell] = counts_itself
    return _shares(together).mean(axis=0)


forest_weights = Exercise(
    lambda leaves, reached: _shares(leaves == reached[:, None]).mean(axis=0),
    _weight_case,
    {
        "It adds up the trees' votes. Take their mean, so that the weights sum to 1.": (
            lambda leaves, reached: _shares(leaves == reached[:, None]).sum(axis=0)
        ),
        "A tree has one vote in all: divide each tree's row by the size of its leaf.": (
            lambda leaves, reached: (leaves == reached[:, None]).mean(axis=0)
        ),
        "It pools all the trees, so large leaves count for more. Divide tree by tree.": (
            lambda leaves, reached: (
                (leaves == reached[:, None]).sum(axis=0) / (leaves == reached[:, None]).sum()
            )
        ),
    },
)

weighted_quantile = Exercise(
    lambda lives, weights, share: weighted_quantiles(weights[None], lives, [share])[0, 0],
    _quantile_case,
    {
        "It ignores the weights, so every cell would get the same interval.": (
            lambda lives, weights, share: np.quantile(lives, share)
        ),
        "It sorts the lives but not their weights. Put both in the same order.": (
            lambda lives, weights, share: np.sort(lives)[np.argmax(weights.cumsum() >= share)]
        ),
        "It adds up the weights in the order given. Sort by life first.": (
            lambda lives, weights, share: lives[np.argmax(weights.cumsum() >= share)]
        ),
        "A sum that equals the share has reached it: use >=, not >.": (
            lambda lives, weights, share: weighted_quantiles(weights[None], lives, [share + 1e-9])[
                0, 0
            ]
        ),
    },
)

interval_score = Exercise(
    lambda observed, low, high, alpha: metrics.interval_score(observed, low, high, 1 - alpha),
    _score_case,
    {
        "A miss costs 2 / alpha for each cycle, not 1 / alpha.": (
            lambda y, low, high, alpha: metrics.interval_score(y, low, high, 1 - 2 * alpha)
        ),
        "It charges only for lives above the interval. Those below it are misses too.": (
            lambda y, low, high, alpha: metrics.interval_score(
                np.maximum(y, low), low, high, 1 - alpha
            )
        ),
        "It leaves out the width, so an endless interval would score best.": (
            lambda y, low, high, alpha: (
                metrics.interval_score(y, low, high, 1 - alpha) - np.mean(high - low)
            )
        ),
    },
)

held_out_weights = Exercise(
    lambda leaves, draws, cell: _held_out(leaves, draws[:, cell] == 0, cell, False),
    _held_out_case,
    {
        "The cell votes for its own life. Take it out of its leaves before you divide.": (
            lambda leaves, draws, cell: _held_out(leaves, draws[:, cell] == 0, cell, True)
        ),
        "It uses every tree, but those that drew the cell have already seen its life.": (
            lambda leaves, draws, cell: _held_out(leaves, draws[:, cell] >= 0, cell, False)
        ),
        "It keeps the trees that drew the cell. Keep those that drew it 0 times.": (
            lambda leaves, draws, cell: _held_out(leaves, draws[:, cell] > 0, cell, False)
        ),
    },
)
