"""Cross-validation: each cell's life as predicted without it."""

import numpy as np
import pandas as pd
from scipy.stats import truncnorm
from sklearn.model_selection import GroupKFold, KFold, PredefinedSplit
from sklearn.utils import check_random_state

from analysis.errors import CycleLifeError
from analysis.prediction.training import expectation, fit_ensemble

FOLDS = 10
FEWEST_TO_FIT = 5
# The last step of a fit costs the cube of the cells, and the cells' curves about 2 MB each.
MOST_TO_FIT = 2000
_FEWEST_FINISHED_IN_A_FOLD = 3


def held_out(
    table: pd.DataFrame, cells: pd.DataFrame, seed: int | None
) -> tuple[pd.DataFrame, list[str]]:
    """Complete ``cells`` as ``LifeModel`` holds them, and say if the folds had to be others.

    It has each cell's ``life``, ``running``, ``batch`` and ``protocol``.
    """
    lives, running = cells["life"].to_numpy(), cells["running"].to_numpy()
    cells, folds, warnings = _grouped_folds(cells, seed)
    batches = cells["batch"].to_numpy(str)
    expected, drawn = (
        _beyond_bounds(table, lives, batches, running) if running.any() else [lives] * 2
    )
    values = np.empty((len(lives), 3))
    for train, test in folds:
        ensemble = fit_ensemble(table.iloc[train], lives[train], batches[train], running[train])
        values[test, 0] = ensemble.predict(table.iloc[test])
        values[test, 1:] = expected[train].mean(), np.exp(np.log(expected[train]).mean())
    found = dict(zip(("held_out", "baseline", "typical"), values.T, strict=True))
    return cells.assign(**found, drawn=drawn), warnings


def _beyond_bounds(
    table: pd.DataFrame, lives: np.ndarray, batches: np.ndarray, running: np.ndarray
) -> list[np.ndarray]:
    """Each running cell's expected life, and one drawn from all that it may yet be.

    The finished cells alone would make the intervals too narrow, and so would expected lives.
    """
    expected, logs = expectation(table, lives, batches, running), np.log(lives)
    # Evenly spread shares, in an order that has nothing to do with the cells.
    shares = np.full(len(lives), 0.5)
    shares[running] = (np.random.default_rng(0).permutation(running.sum()) + 0.5) / running.sum()
    lowest = (logs - expected.means) / expected.deviations
    drawn = truncnorm.ppf(shares, lowest, np.inf, expected.means, expected.deviations)
    return [np.where(running, np.exp(each), lives) for each in (expected.beyond(logs)[0], drawn)]


def _grouped_folds(cells: pd.DataFrame, seed: int | None) -> tuple[pd.DataFrame, list, list[str]]:
    """Keep batches together, or else twins. Labels that cannot be kept together are dropped."""
    finished = ~cells["running"].to_numpy()
    warnings: list[str] = []
    for label in ("batch", "protocol"):
        if cells[label].nunique() > 1:
            folds = _folds_of(cells[label].to_numpy(str), label, seed)
            if all(finished[train].sum() >= _FEWEST_FINISHED_IN_A_FOLD for train, _ in folds):
                return cells, folds, warnings
            warnings.append(
                f"Too few finished cells are left when a {label} is held out, so that column is "
                f"not used. The error and the intervals say nothing of a new {label}."
            )
        cells = cells.assign(**{label: ""})
    count = min(FOLDS, len(cells))
    if finished.all():
        return cells, list(KFold(count, shuffle=True, random_state=seed).split(cells)), warnings
    # Dealt out like cards, the finished cells first, so that no fold takes many of them.
    order = check_random_state(seed).permutation(len(cells))
    places = np.argsort(order[np.argsort(~finished[order], kind="stable")])
    return cells, list(PredefinedSplit(places % count).split()), warnings


def _folds_of(groups: np.ndarray, label: str, seed: int | None) -> list:
    splitter = GroupKFold(min(FOLDS, len(set(groups))), shuffle=True, random_state=seed)
    folds = list(splitter.split(groups, groups=groups))
    if (fewest := min(len(train) for train, _ in folds)) < FEWEST_TO_FIT:
        plural = "batches" if label == "batch" else "protocols"
        raise CycleLifeError(
            f"Holding out the largest {label} leaves {fewest} cells to fit to, and at least "
            f"{FEWEST_TO_FIT} are needed. Add cells from other {plural}, or give no {plural}."
        )
    return folds
