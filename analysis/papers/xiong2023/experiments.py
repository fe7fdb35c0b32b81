"""What we tried on Xiong's misses: arithmetic, and sweeps that explain or rule out but never tune.

Errors are in percent.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.svm import SVR

from analysis.evaluation.metrics import errors_percent
from analysis.models.back_propagation import BackPropagationNetwork
from analysis.models.weighted_lssvm import WeightedLSSVM
from analysis.papers.xiong2023 import fits
from analysis.papers.xiong2023.fits import COMPARED, Trials
from analysis.papers.xiong2023.settings import LATER, PROPOSED
from analysis.running.tasks import run_tasks

# The paper prints its errors to two decimals.
ROUNDING = 0.005

_GAMMAS = np.logspace(-3, 3, 13)
_WEIGHT_LIMITS = ((1, 2), (1.5, 2.5), (2.5, 3))
# Early in training the error falls through every value, so stopping there could match any figure.
_EPOCHS = (50, 100, 200, 500)


@dataclass(frozen=True)
class Evidence:
    """The experiments behind the causes.

    Attributes:
        settings: For each row of Table 2 that has settings, its test errors over a sweep of them.
        absent_cells: The WLS-SVM's test errors over the areas that absent cells might have.
        energy: The WLS-SVM and the line on the other reading of the area, if the run has it.
        least_line_rmse: The lowest RMSE of a straight line with linear regression's published
            MAE, on whichever reading of the area gives the lower.
    """

    settings: dict[str, pd.DataFrame]
    absent_cells: pd.DataFrame
    energy: Trials | None
    least_line_rmse: float

    @property
    def no_line_fits(self) -> bool:
        return bool(self.least_line_rmse > fits.published_errors().loc["LR", "RMSE"] + ROUNDING)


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


def _candidates(method: str, reweightings: int, quick: bool) -> Iterator[tuple[Any, bool]]:
    """Each estimator, and whether life is centred for it. The SVMs fit their own intercept."""
    gammas = _GAMMAS[:: 3 if quick else 1]
    if method == "WLS-SVM":
        for C, gamma, limits in product(np.logspace(-1, 5, 7), gammas, _WEIGHT_LIMITS):
            yield WeightedLSSVM(C, gamma, *limits, reweightings=reweightings), True
    elif method == "SVM":
        for C, gamma, epsilon in product(np.logspace(-2, 3, 6), gammas, (0.01, 0.1, 0.5)):
            yield SVR(C=C, gamma=gamma, epsilon=epsilon), True
    elif method == "GPR":
        for noise, gamma, centred in product(np.logspace(-6, 1, 8), gammas, (True, False)):
            kernel = fits.rbf_kernel(gamma)
            yield GaussianProcessRegressor(kernel, alpha=noise, optimizer=None), centred
    else:
        starts = range(1 if quick else 4)
        for units, epochs, start, centred in product((2, 8, 32), _EPOCHS, starts, (True, False)):
            yield BackPropagationNetwork(units, 0, epochs, start), centred


def sweep_settings(
    method: str, areas: pd.Series, lives: pd.Series, train: pd.Index, reweightings: int, quick: bool
) -> pd.DataFrame:
    """The test errors of ``method``, one row for each of a wide range of fixed settings."""
    is_train, y = areas.index.isin(train), lives.to_numpy(float)
    X = ((areas - areas[train].mean()) / areas[train].std(ddof=0)).to_numpy()[:, None]
    mean, scale = y[is_train].mean(), y[is_train].std()
    errors = []
    with config_context(assume_finite=True, skip_parameter_validation=True):
        for estimator, centred in _candidates(method, reweightings, quick):
            estimator.fit(X[is_train], (y[is_train] - centred * mean) / scale)
            predicted = centred * mean + scale * estimator.predict(X[~is_train])
            errors.append(errors_percent(y[~is_train], predicted))
    return pd.DataFrame(fits.scores(errors))


def sweep_absent_cells(
    areas: pd.Series, published: pd.DataFrame, seed: int, reweightings: int, quick: bool
) -> pd.DataFrame:
    """The WLS-SVM's test errors, wherever among the measured areas the absent cells might lie.

    An absent training cell keeps its published life. An absent test cell counts as predicted
    exactly, which can only lower the errors.
    """
    lives, is_train = published["cycle_life"], published["split"] == "train"
    is_here = published.index.isin(areas.index)
    train, absent, test = (
        published.index[mask]
        for mask in (is_train & is_here, is_train & ~is_here, ~is_train & is_here)
    )
    exact = np.zeros((~is_train & ~is_here).sum())
    y, X_test = lives[[*train, *absent]].to_numpy(), areas[test].to_numpy()[:, None]
    places = np.linspace(areas.min(), areas.max(), 2 if quick else 4)
    errors = []
    for supposed in product(places, repeat=len(absent)):
        X = np.append(areas[train], supposed)[:, None]
        predicted = fits.make_method("WLS-SVM", seed, reweightings).fit(X, y).predict(X_test)
        errors.append(np.append(errors_percent(lives[test], predicted), exact))
    return pd.DataFrame(fits.scores(errors))


def gather(
    cells: pd.DataFrame, indicators: pd.DataFrame, seed: int, reweightings: int, quick: bool
) -> Evidence:
    lives, published = cells["cycle_life"], fits.published_cells()
    train, test = fits.in_split(cells, "train"), fits.in_split(cells, "test")
    rows = {PROPOSED: COMPARED[PROPOSED], LATER: ("WLS-SVM", "HI200")} | COMPARED
    del rows["LR"]
    calls = [
        (method, indicators[n], lives, train, reweightings, quick) for method, n in rows.values()
    ]
    swept = run_tasks(sweep_settings, calls, "Unstated settings")
    call = (indicators["HI100"], published, seed, reweightings, quick)
    (absent_cells,) = run_tasks(sweep_absent_cells, [call], "Absent cells")
    energy = None
    if "energy" in indicators:
        areas, folds = indicators["energy"].to_frame("HI100"), fits.rerun_folds(cells, quick)
        both = {row: COMPARED[row] for row in (PROPOSED, "LR")}
        energy = fits.run_trials(areas, lives, folds, both, seed, "Energy", reweightings)
    mae = fits.published_errors()["MAE"]["LR"] - ROUNDING
    unknown = len(fits.in_split(published, "test")) - len(test)
    least_line_rmse = min(
        least_rmse_of_a_line(areas, lives[test], mae, unknown)
        for _, areas in indicators.loc[test].drop(columns="HI200").items()
    )
    return Evidence(dict(zip(rows, swept, strict=True)), absent_cells, energy, least_line_rmse)
