"""Our one solver of the elastic net. Every fold and mix is solved at once.

With correlated features, coordinate descent spends its time on thousands of tiny problems. Once the
weights' signs are known, each is one linear system, and the signs at one strength are nearly those
at the last. The result is exact.
"""

from collections.abc import Sequence, Sized
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.model_selection import check_cv
from sklearn.utils.validation import check_is_fitted, validate_data

# Keeps the lasso's system solvable when features are copies of each other.
_RIDGE_SHARE = 1e-10
_BOLD_PIVOTS, _MOST_PIVOTS = 6, 10_000
# Systems are padded to a multiple of this size, so that most are solved in one stack.
_SIZE_STEP = 12


class PivotedElasticNetCV(RegressorMixin, BaseEstimator):
    """The parameters and the fitted attributes mean what they do in ``ElasticNetCV``."""

    def __init__(
        self,
        l1_ratio: float | Sequence[float] = 0.5,
        alphas: int | Sequence[float] = 100,
        eps: float = 1e-3,
        cv: Any = None,
    ) -> None:
        self.l1_ratio = l1_ratio
        self.alphas = alphas
        self.eps = eps
        self.cv = cv

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float)
        mixes = np.atleast_1d(self.l1_ratio).astype(float)
        splits = list(check_cv(self.cv).split(X, y))
        # The last problem is the refit to every sample.
        samples = [train for train, _ in splits] + [np.arange(len(y))]
        centres, middles, grams, pulls = map(
            np.array, zip(*(_moments(X[rows], y[rows]) for rows in samples), strict=True)
        )
        if isinstance(self.alphas, Sized):
            self.alphas_ = np.tile(np.sort(self.alphas)[::-1], (len(mixes), 1))
        else:
            strongest = np.abs(pulls[-1]).max() or 1.0
            self.alphas_ = np.outer(strongest / mixes, np.geomspace(1, self.eps, self.alphas))
        weights = _paths(grams, pulls, mixes, self.alphas_)
        errors = [
            np.mean((weights[k] @ (X[test] - centres[k]).T + middles[k] - y[test]) ** 2, axis=-1)
            for k, (_, test) in enumerate(splits)
        ]
        self.mse_path_ = np.stack(errors, axis=-1)
        mix, step = np.unravel_index(self.mse_path_.mean(axis=-1).argmin(), self.alphas_.shape)
        self.l1_ratio_, self.alpha_ = mixes[mix], self.alphas_[mix, step]
        self.coef_ = weights[-1, mix, step]
        self.intercept_ = middles[-1] - centres[-1] @ self.coef_
        return self

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        return validate_data(self, X, dtype=float, reset=False) @ self.coef_ + self.intercept_


def left_out_predictions(
    X: np.ndarray, y: np.ndarray, mixes: Sequence[float], strengths: Sequence[float]
) -> np.ndarray:
    """Each sample's prediction from a fit to the others, by mix, strength and sample."""
    centre, middle, gram, pull = _moments(X, y)
    # Leaving a sample out moves the means, and takes one outer product from the moments.
    growth = len(y) / (len(y) - 1)
    offsets, rises = growth * (X - centre), growth * (y - middle)
    grams = growth * gram - offsets[:, :, None] * offsets[:, None] / len(y)
    pulls = growth * pull - offsets * rises[:, None] / len(y)
    weights = _paths(grams, pulls, np.asarray(mixes), np.tile(strengths, (len(mixes), 1)))
    return y - rises + np.einsum("imsf,if->msi", weights, offsets)


def _moments(X: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, ...]:
    centred = X - X.mean(axis=0)
    gram = centred.T @ centred / len(y)
    gram += _RIDGE_SHARE * (gram.max() or 1.0) * np.eye(len(gram))
    return X.mean(axis=0), y.mean(), gram, centred.T @ (y - y.mean()) / len(y)


def _paths(
    grams: np.ndarray, pulls: np.ndarray, mixes: np.ndarray, strengths: np.ndarray
) -> np.ndarray:
    """The weights, by problem, mix, strength and feature."""
    signs = np.zeros((len(pulls), len(mixes), pulls.shape[1]))
    path = [_pivot(grams, pulls, each * mixes, each * (1 - mixes), signs) for each in strengths.T]
    return np.stack(path, axis=2)


def _pivot(
    grams: np.ndarray, pulls: np.ndarray, lassos: np.ndarray, ridges: np.ndarray, signs: np.ndarray
) -> np.ndarray:
    """Correct ``signs``, in place, until the weights that they give are optimal.

    Correcting every wrong sign at once usually settles in a few rounds. After those we correct
    only the first, which cannot cycle (Murty's least-index rule).
    """
    weights, waiting = np.zeros_like(signs), np.ones(signs.shape[:2], dtype=bool)
    for done in range(_MOST_PIVOTS):
        problem, mix = np.nonzero(waiting)
        sign, lasso = signs[waiting], lassos[mix, None]
        solved = _solve_active(
            grams, problem, ridges[mix], pulls[problem] - lasso * sign, sign != 0
        )
        weights[waiting] = solved
        slopes = (pulls[:, None] - weights @ grams)[waiting]
        wrong = np.where(sign, sign * solved < 0, abs(slopes) > lasso * (1 + 1e-9))
        if not wrong.any():
            return weights
        if done >= _BOLD_PIVOTS:
            wrong &= wrong.cumsum(axis=1) == 1
        signs[waiting] = np.where(wrong, np.where(sign, 0, np.sign(slopes)), sign)
        waiting[problem, mix] = wrong.any(axis=1)
    raise ArithmeticError("The elastic net did not settle. Drop features that copy each other.")


def _solve_active(
    grams: np.ndarray, problem: np.ndarray, ridge: np.ndarray, pull: np.ndarray, active: np.ndarray
) -> np.ndarray:
    """Most weights of a wide problem are zero, so those that are active are gathered first."""
    weights, counts = np.zeros_like(pull), active.sum(axis=1)
    sizes = np.minimum(-(-counts // _SIZE_STEP) * _SIZE_STEP, active.shape[1])
    order = np.argsort(~active, axis=1, kind="stable")
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)[:, None]
        kept = order[rows[:, 0], :size]
        used, identity = active[rows, kept], np.eye(size)
        system = grams[problem[rows, None], kept[:, :, None], kept[:, None]]
        system += ridge[rows, None] * identity
        system = np.where(used[:, :, None] & used[:, None], system, identity)
        weights[rows, kept] = np.linalg.solve(system, (used * pull[rows, kept])[:, :, None])[..., 0]
    return weights
