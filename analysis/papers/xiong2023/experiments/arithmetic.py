"""What arithmetic alone allows of a pair of MAE and RMSE. Errors are in percent."""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

# The paper prints its errors to two decimals.
ROUNDING = 0.005


def error_spread(mae: ArrayLike, rmse: ArrayLike) -> np.ndarray:
    """The standard deviation of the errors' sizes."""
    return np.sqrt(np.square(rmse) - np.square(mae))


def ratio_of_equal_misses(lives: ArrayLike) -> float:
    """RMSE over MAE, both relative to life, if every cell is missed by equally many cycles."""
    inverses = 1 / np.asarray(lives, dtype=float)
    return float(np.sqrt(np.mean(inverses**2)) / inverses.mean())


def least_worst_error(mae: float, rmse: float, count: int) -> float:
    """No ``count`` errors with this MAE and RMSE can all be smaller than this.

    The largest is least when all but one of them equal it.
    """
    return float(mae + error_spread(mae, rmse) / np.sqrt(count - 1))


def least_rmse_of_a_line(areas: ArrayLike, lives: ArrayLike, mae: float, unknown: int = 0) -> float:
    """The lowest RMSE of any straight line in ``areas`` whose MAE is at least ``mae``.

    ``unknown`` further cells count too, with whatever errors suit the line best. The result is
    exact. Once each error's sign is fixed, the MAE is linear in the line's coefficients, and the
    problem is least squares with one linear constraint; so we try every pattern of signs.
    """
    from scipy.linalg import block_diag, orth

    known = np.column_stack([np.ones_like(areas), areas]) / np.asarray(lives)[:, None]
    free = orth(block_diag(known, np.eye(unknown)))
    count = len(free)
    target = 100.0 * (np.arange(count) < len(known))
    least_errors = free @ (free.T @ target) - target
    signs = np.array(list(product((-1, 1), repeat=count)))
    shortfalls = np.maximum(count * mae - signs @ least_errors, 0)
    added = shortfalls**2 / np.maximum(((signs @ free) ** 2).sum(axis=1), np.finfo(float).eps)
    return float(np.sqrt((least_errors @ least_errors + added.min()) / count))
