"""The checks of the lab on Zhang et al. (2023). Their made-up inputs serve no result."""

import numpy as np

from analysis.evaluation import metrics
from analysis.models.leave_one_out.forests import weighted_quantiles
from analysis.teaching.exercises import Exercise


def _shares(together: np.ndarray) -> np.ndarray:
    return together / together.sum(axis=1, keepdims=True)


def _leaves() -> np.ndarray:
    """Six trees and nine cells, in leaves of two, three and four."""
    random = np.random.default_rng(0)
    return np.array([random.permutation([1, 1, 2, 2, 2, 5, 5, 5, 5]) for _ in range(6)])


def _weight_cases() -> list[tuple]:
    return [(_leaves(), np.array([1, 2, 5, 5, 1, 2])), (_leaves()[:2], np.array([5, 1]))]


def _quantile_cases() -> list[tuple]:
    lives = np.array([900.0, 400, 1500, 650, 500, 1100])
    weights = np.array([0.25, 0.0625, 0.03125, 0.375, 0.1875, 0.09375])
    return [(lives, weights, share) for share in (0.025, 0.2, 0.25, 0.5, 0.9, 0.975)]


def _score_cases() -> list[tuple]:
    observed = np.array([500.0, 800, 1200, 300])
    low, high = np.array([450.0, 600, 700, 380]), np.array([600.0, 900, 1100, 520])
    return [(observed, low, high, 0.05), (observed, low, high, 0.2)]


def _held_out_cases() -> list[tuple]:
    draws = np.random.default_rng(1).multinomial(9, np.full(9, 1 / 9), 6)
    draws[:3, [2, 7]], draws[3:, [2, 7]] = 0, 1
    return [(_leaves(), draws, 2), (_leaves(), draws, 7)]


def _held_out(leaves: np.ndarray, voters: np.ndarray, cell: int, counts_itself: bool) -> np.ndarray:
    together = leaves[voters] == leaves[voters][:, [cell]]
    together[:, cell] = counts_itself
    return _shares(together).mean(axis=0)


forest_weights = Exercise(
    lambda leaves, reached: _shares(leaves == reached[:, None]).mean(axis=0),
    _weight_cases,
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
    "Mark the cells in each tree's leaf, divide each row by its sum, then average the rows.",
)

weighted_quantile = Exercise(
    lambda lives, weights, share: weighted_quantiles(weights[None], lives, [share])[0, 0],
    _quantile_cases,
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
    "Sort by life, add up the weights, and return the first life at which they reach the share.",
)

interval_score = Exercise(
    lambda observed, low, high, alpha: metrics.interval_score(observed, low, high, 1 - alpha),
    _score_cases,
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
    "A cell inside its interval pays only the width. Return one number: the mean over the cells.",
)

held_out_weights = Exercise(
    lambda leaves, draws, cell: _held_out(leaves, draws[:, cell] == 0, cell, False),
    _held_out_cases,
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
    "Keep the trees with no draw of the cell, and remove it from each leaf before you divide.",
)
