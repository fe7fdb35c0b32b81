"""Fit the ensemble: ridge regressions and Gaussian processes on log life.

The members and their equal weights are fixed, since 30 cells are too few to choose among models.
Each member sets its own penalty or length scales from the cells that it is fitted to.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from sklearn.linear_model import RidgeCV

from analysis.features.ageing import CAPACITY, SCATTER, SPAN, SPREAD, term_columns
from analysis.features.layout import TERMS
from analysis.prediction.intervals import FEWEST_CELLS_FOR_A_LEVEL
from analysis.prediction.lower_bounds import Expectation
from analysis.prediction.members import Ensemble, Member, Scaling, View, term_values
from analysis.prediction.process import expected_from_others, fit_process

_PENALTIES = np.logspace(-1, 3, 17)
# Huber's constant, which costs 5% of the precision if the misses are normal after all.
_ODD_DEVIATIONS = 1.345
_ABSURD_DEVIATIONS, _ABSURD_FACTOR = 5, 2
_FURTHEST_DEVIATIONS = 6
# In log10. Spans that differ by a cycle or two are not stretched into a feature.
_SMALLEST_SPAN_SCALE = 0.05
# How freely a batch's level moves in a ridge, against a feature's weight.
_LEVEL_FREEDOM = 3.0
# A fit that needs more has found little, and stretching it would stretch noise.
_LARGEST_STRETCH = 1.25


def fit_ensemble(
    table: pd.DataFrame,
    lives: np.ndarray,
    batches: np.ndarray | None = None,
    running: np.ndarray | None = None,
) -> Ensemble:
    """With large batches, every member is fitted a second time with a level for each batch.

    The first kind also learns from how the batches differ, and the second only from how cells
    differ within one. The life of a cell that is ``running`` is a lower bound.
    """
    running = np.zeros(len(lives), bool) if running is None else running
    logs = _completed(np.log(lives), running, expectation(table, lives, batches, running))
    membership, members = _membership(batches, len(lives)), []
    for number, view in enumerate(_views(table)):
        scaling, inputs = _scaled(view, table)
        for levels in [membership[:, :0], membership][: 2 if membership.size else 1]:
            members.append(Member(view, scaling, *_ridge(inputs, logs, levels)))
            if number < 2:
                members.append(Member(view, scaling, *fit_process(inputs, logs, levels, ard=True)))
            if number == 0:
                mixing = _evening_out(inputs)
                process = fit_process(inputs @ mixing, logs, levels, ard=False)
                members.append(Member(view, scaling, *process, mixing))
    return _stretched(Ensemble(members, table), logs)


def expectation(
    table: pd.DataFrame, lives: np.ndarray, batches: np.ndarray | None, running: np.ndarray
) -> Expectation:
    """What the other cells say of each cell's log life."""
    inputs, levels = _scaled(_views(table)[0], table)[1], _membership(batches, len(lives))
    inputs, logs = inputs @ _evening_out(inputs), np.log(lives)
    if running.any():
        return _despite_a_slip(inputs, logs, levels, running)
    expected = expected_from_others(inputs, logs, levels, running)
    # A mistyped life spoils what is expected of its neighbours, so it is asked again without that.
    misses = np.abs(logs - expected.means)
    limit = max(_ABSURD_DEVIATIONS * _deviation(misses), misses.max() / 2, np.log(_ABSURD_FACTOR))
    if not (absurd := misses > limit).any():
        return expected
    return expected_from_others(inputs, np.where(absurd, expected.means, logs), levels, running)


def _despite_a_slip(
    inputs: np.ndarray, logs: np.ndarray, levels: np.ndarray, running: np.ndarray
) -> Expectation:
    """Among bounds a mistyped life lifts them all and so hides. Judge the extreme one unseen."""

    def gaps(from_logs: np.ndarray) -> np.ndarray:
        return np.where(running, logs - from_logs, np.abs(logs - from_logs))

    distances = gaps(np.median(logs[~running]))
    if distances[extreme := distances.argmax()] > np.log(_ABSURD_FACTOR):
        hidden = np.arange(len(logs)) == extreme
        # A bound that any cell passes says nothing.
        bounds = np.where(hidden, logs[~running].min() - 1, logs)
        unseen = expected_from_others(inputs, bounds, levels, running | hidden)
        limit = max(_ABSURD_DEVIATIONS * unseen.deviations[extreme], np.log(_ABSURD_FACTOR))
        if gaps(unseen.means)[extreme] > limit:
            return unseen
    return expected_from_others(inputs, logs, levels, running)


def _deviation(misses: np.ndarray) -> float:
    """Their standard deviation if they are normal, whatever a few odd ones are."""
    return float(1.4826 * np.median(np.abs(misses)))


def _completed(logs: np.ndarray, running: np.ndarray, expected: Expectation) -> np.ndarray:
    """Put the expected life in place of each bound, and pull odd lives in towards the expected.

    One cell that failed for a reason of its own would otherwise bend the whole fit.
    """
    misses = np.where(running, expected.beyond(logs)[0], logs) - expected.means
    limit = _ODD_DEVIATIONS * _deviation(misses[~running])
    return expected.means + misses.clip(-limit, limit)


def _stretched(ensemble: Ensemble, logs: np.ndarray) -> Ensemble:
    """Give the predictions the range of the lives again.

    A penalty narrows it. So does a level, which takes up what the features say of its whole batch,
    and is then left out. Either way the longest lives would be pulled down.
    """
    fitted = np.log(ensemble.predict(ensemble.training))
    away = fitted - fitted.mean()
    stretch = np.clip(away @ (logs - logs.mean()) / (away @ away or 1.0), 1, _LARGEST_STRETCH)
    shift = logs.mean() - stretch * fitted.mean()
    return replace(ensemble, members=[each.scaled(stretch, shift) for each in ensemble.members])


def _evening_out(inputs: np.ndarray) -> np.ndarray:
    """A matrix that keeps the first input, and takes the root of each principal axis's spread.

    Neighbouring bands say much the same, so what they share would drown how they differ.
    """
    _, spreads, axes = np.linalg.svd(inputs, full_matrices=False)
    real = spreads > 1e-6 * spreads[0]
    mixing = axes[real].T / np.sqrt(spreads[real] * spreads[real].sum())
    return np.hstack([np.eye(len(mixing), 1), mixing * np.sqrt(len(inputs) * real.sum())])


def _views(table: pd.DataFrame) -> list[View]:
    names = table.columns.tolist()
    terms = [term for term in TERMS if term_columns(names, term)]
    if not terms or SPREAD not in table:
        return [View(names, {})]
    columns = [name for name in (SPREAD, SPAN, CAPACITY) if name in table]

    def view(kept: list[str], pattern: np.ndarray | None = None) -> View:
        sizes = {term: np.median(np.abs(term_values(table, term, pattern))) for term in kept}
        return View(columns, {term: max(size, 1e-9) for term, size in sizes.items()}, pattern)

    if not (scatter := term_columns(names, SCATTER)):
        return [view(terms)]
    # The scatter from cycle to cycle mostly follows the chamber's temperature.
    pattern = np.median(table[scatter], axis=0)
    pattern /= np.linalg.norm(pattern) or 1.0
    # The break-in depends on how a cell was stored, so the third view does without it.
    return [view(terms), view(terms, pattern), view(terms[:2])]


def _scaled(view: View, table: pd.DataFrame) -> tuple[Scaling, np.ndarray]:
    values = view.values(table)
    means, spreads = values.mean(axis=0), values.std(axis=0)
    scales = np.where(spreads > 1e-9 * np.abs(means), spreads, 1.0)
    reach = _FURTHEST_DEVIATIONS * spreads
    lows = np.minimum(means - reach, values.min(axis=0))
    highs = np.maximum(means + reach, values.max(axis=0))
    for place, name in enumerate(view.columns[1:], start=1 - len(view.columns)):
        if name == SPAN:
            scales[place] = max(scales[place], _SMALLEST_SPAN_SCALE)
        if name == CAPACITY:  # Storage and a cycler's calibration move it too.
            lows[place], highs[place] = values[:, place].min(), values[:, place].max()
    scaling = Scaling(means, scales, lows, highs)
    return scaling, scaling.apply(values)


def _membership(batches: np.ndarray | None, count: int) -> np.ndarray:
    """One column for each batch that is large enough for a level, if two or more are."""
    if batches is None:
        return np.zeros((count, 0))
    columns = pd.get_dummies(batches).to_numpy(float)
    columns = columns[:, columns.sum(axis=0) >= FEWEST_CELLS_FOR_A_LEVEL]
    return columns if columns.shape[1] > 1 else columns[:, :0]


def _ridge(inputs: np.ndarray, logs: np.ndarray, levels: np.ndarray) -> tuple[float, np.ndarray]:
    ridge = RidgeCV(_PENALTIES).fit(np.hstack([inputs, _LEVEL_FREEDOM * levels]), logs)
    return float(ridge.intercept_), ridge.coef_[: inputs.shape[1]]
