"""The ensemble's Gaussian process: with a level for each batch, and lives that are lower bounds.

A lower bound enters by expectation propagation (Rasmussen and Williams 2006, section 3.6). It is
replaced by a noisy stand-in, chosen so that the cell's life gets the mean and the variance that it
has when the other cells' prediction for it is cut off at the bound.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, lapack
from scipy.spatial.distance import cdist

from analysis.models.gaussian_process import GaussianProcess, Hyperparameters
from analysis.models.kernels import KERNELS
from analysis.prediction.lower_bounds import Expectation
from analysis.prediction.members import KERNEL

# A search costs the cube of its cells at each of its steps, and more cells hardly change its end.
MOST_CELLS_TO_TUNE = 150
# A batch's level, as a share of the variance of log life.
_LEVEL_VARIANCE = 0.1
_TUNINGS, _SWEEPS, _DAMPING = 3, 5, 0.7


class Process(NamedTuple):
    """A fitted process, as a ``Member`` takes it."""

    intercept: float
    weights: np.ndarray
    length_scales: np.ndarray
    cell_weights: np.ndarray


def fit_process(inputs: np.ndarray, logs: np.ndarray, levels: np.ndarray, ard: bool) -> Process:
    """``levels`` has a column of ones and zeros for each batch. No new cell gets a level."""
    centre, scale = logs.mean(), logs.std() or 1.0
    targets = (logs - centre) / scale
    found = _tuned(inputs, targets, levels, np.zeros(len(logs)), ard)
    dual = scale * cho_solve(cho_factor(_covariance(inputs, levels, found)), targets)
    return as_process(inputs, found, centre, dual)


def as_process(
    inputs: np.ndarray, found: Hyperparameters, centre: float, dual: np.ndarray
) -> Process:
    """The linear kernels' sums over the training cells collapse into a weight for each feature."""
    variances = np.full(inputs.shape[1], found.linear / inputs.shape[1])
    variances[0] += 1
    weights = variances * (dual @ inputs)
    return Process(float(centre + dual.sum()), weights, found.length_scales, found.signal * dual)


def expected_from_others(
    inputs: np.ndarray, logs: np.ndarray, levels: np.ndarray, running: np.ndarray
) -> Expectation:
    """Where a cell is ``running``, its entry of ``logs`` is only a lower bound."""
    stand_ins, doubts, whole = logs.copy(), np.zeros(len(logs)), logs.copy()
    unknown = np.zeros(len(logs))
    tunings, sweeps = (_TUNINGS + 1, _SWEEPS) if running.any() else (1, 1)
    for _ in range(tunings):
        centre, scale = whole.mean(), np.sqrt(whole.var() + unknown.mean()) or 1.0
        found = _tuned(inputs, (stand_ins - centre) / scale, levels, doubts / scale**2, False)
        covariance = scale**2 * _covariance(inputs, levels, found)
        for _ in range(sweeps):
            inverse, _ = lapack.dtrtri(np.linalg.cholesky(covariance + np.diag(doubts)), lower=True)
            precisions = (inverse**2).sum(axis=0)
            means = stand_ins - inverse.T @ (inverse @ (stand_ins - centre)) / precisions
            variances = np.maximum(1 / precisions - doubts, found.noise * scale**2)
            expected = Expectation(means, np.sqrt(variances))
            beyond, lost = expected.beyond(logs)
            lost = lost.clip(1e-4, 1 - 1e-4)
            whole = np.where(running, beyond, logs)
            unknown = running * variances * (1 - lost)
            # Moving every stand-in the whole way at once would overshoot.
            new = _DAMPING * lost / (variances * (1 - lost))
            old = np.divide(1 - _DAMPING, doubts, out=np.zeros(len(logs)), where=doubts > 0)
            moved = (new * (means + (beyond - means) / lost) + old * stand_ins) / (new + old)
            stand_ins, doubts = np.where(running, moved, logs), running / (new + old)
    return expected


def _covariance(inputs: np.ndarray, levels: np.ndarray, at: Hyperparameters) -> np.ndarray:
    scaled = inputs / at.length_scales
    local = at.signal * KERNELS[KERNEL](cdist(scaled, scaled, "sqeuclidean"), at.shape).value
    trend = 1 + np.outer(inputs[:, 0], inputs[:, 0]) + at.linear * inputs @ inputs.T / len(inputs.T)
    return local + trend + _LEVEL_VARIANCE * levels @ levels.T + at.noise * np.eye(len(inputs))


def _tuned(
    inputs: np.ndarray, targets: np.ndarray, levels: np.ndarray, doubts: np.ndarray, ard: bool
) -> Hyperparameters:
    ranks = np.linspace(0, len(targets) - 1, min(len(targets), MOST_CELLS_TO_TUNE)).round()
    used = np.sort(np.argsort(targets, kind="stable")[ranks.astype(int)])
    known = _LEVEL_VARIANCE * levels[used] @ levels[used].T + np.diag(doubts[used])
    process = GaussianProcess(KERNEL, ard=ard, linear=True, prior_width=1.0)
    return process.tune(inputs[used], targets[used], known)
