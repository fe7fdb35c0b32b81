"""Xiong's cells, and its five methods fitted to them with the same folds and grids of one size."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR

from analysis.data.catalogue import CONTINUED_AS, STOPPED_EARLY
from analysis.evaluation.metrics import errors_percent
from analysis.evaluation.ranges import derive_seeds
from analysis.evaluation.splits import Fold, random_splits
from analysis.features.areas import AREA_LOSS, AREA_LOSSES
from analysis.features.dataset import Dataset
from analysis.features.energy import ENERGY_LOSS, ENERGY_LOSSES
from analysis.features.table import by_cycle
from analysis.models.back_propagation import BackPropagationNetwork
from analysis.models.fold_search import FoldSearch, Splits
from analysis.models.weighted_lssvm import WeightedLSSVM
from analysis.papers.comparison import published_table
from analysis.papers.verdicts import RELATIVE_TOLERANCE
from analysis.papers.xiong2023 import settings
from analysis.papers.xiong2023.settings import PROPOSED
from analysis.running.tasks import run_tasks


def published_cells() -> pd.DataFrame:
    """Table 1 by our ids. ``status`` says whether the published life is the cell's whole life."""
    cells = pd.read_csv(Path(__file__).with_name("published_cells.csv"), index_col="cell")
    unfinished = [cells.index.isin(STOPPED_EARLY), cells.index.isin(CONTINUED_AS)]
    return cells.assign(status=np.select(unfinished, ["stopped early", "resumed later"], "ended"))


def published_errors() -> pd.DataFrame:
    """Table 2, with a row for each method."""
    return published_table(settings.NAME)


def published_test_lives() -> pd.Series:
    return published_cells().query("split == 'test'")["cycle_life"]


def area_losses(data: Dataset) -> pd.DataFrame:
    """ΔA in Ah·V for the paper's cells that the source has (rows), by later cycle (columns)."""
    table, cells = data.table(AREA_LOSSES, include_excluded=True), published_cells().index
    return by_cycle(table, AREA_LOSS).loc[cells[cells.isin(table.index)]].dropna(axis="columns")


def energy_losses(data: Dataset, cells: pd.Index) -> pd.Series:
    """The other reading of ΔA from cycle 10 to 100: the area down to 0 V."""
    return data.table(ENERGY_LOSSES, include_excluded=True).loc[cells, ENERGY_LOSS]


def in_split(cells: pd.DataFrame, split: str) -> pd.Index:
    return cells.index[cells["split"] == split]


GAMMAS = (0.01, 0.05, 0.25, 1.25)
PENALTIES = (1, 10, 100, 1000)
RIVALS = ("SVM", "LR", "GPR", "BPNN")


class _FixedKernelProcess(GaussianProcessRegressor):
    """Searches without the checks of a whole fit, which cost 30 times its arithmetic here."""

    def predict_held_out(
        self, X: np.ndarray, y: np.ndarray, candidates: list[dict], splits: Splits
    ) -> np.ndarray:
        covariances = np.array([c["kernel"](X) + c["alpha"] * np.eye(len(y)) for c in candidates])
        predictions = np.empty((len(candidates), len(y)))
        for train, test in splits:
            duals = np.linalg.solve(covariances[:, train][:, :, train], y[train])
            predictions[:, test] = (covariances[:, test][:, :, train] @ duals[..., None])[..., 0]
        return predictions


def rbf_kernel(gamma: float) -> RBF:
    """The Gaussian process's kernel that equals ``exp(-gamma * distance**2)``."""
    return RBF((2 * gamma) ** -0.5)


def make_method(name: str, seed: int, reweightings: int = 1) -> Pipeline:
    """``WLS-SVM``, ``LS-SVM`` (without the weights) or one of ``RIVALS``."""
    if name == "LR":
        return make_pipeline(StandardScaler(), LinearRegression())
    kernel_grid = {"C": PENALTIES, "gamma": GAMMAS}
    searches: dict[str, tuple] = {
        "WLS-SVM": (WeightedLSSVM(reweightings=reweightings), kernel_grid),
        "LS-SVM": (WeightedLSSVM(reweightings=0), kernel_grid),
        "SVM": (SVR(), kernel_grid),
        "GPR": (
            _FixedKernelProcess(optimizer=None),
            {"alpha": (1, 0.1, 0.01, 0.001), "kernel": [rbf_kernel(gamma) for gamma in GAMMAS]},
        ),
        "BPNN": (
            BackPropagationNetwork(random_state=seed),
            {"units": (1, 2, 4, 8), "decay": (1e-4, 1e-3, 1e-2, 1e-1)},
        ),
    }
    estimator, grid = searches[name]
    return make_pipeline(StandardScaler(), FoldSearch(estimator, grid, random_state=seed))


def fit_split(
    indicators: pd.DataFrame,
    training_lives: pd.Series,
    rows: dict[str, tuple[str, str]],
    seed: int,
    reweightings: int = 1,
) -> pd.DataFrame:
    """Predict the other cells. ``rows`` maps a label to a method and indicator."""
    training, test = indicators.loc[training_lives.index], indicators.drop(training_lives.index)
    predicted = {
        label: make_method(method, seed, reweightings)
        .fit(training[name].to_numpy()[:, None], training_lives.to_numpy())
        .predict(test[name].to_numpy()[:, None])
        for label, (method, name) in rows.items()
    }
    return pd.DataFrame(predicted, test.index)


def fit_splits(calls: list[tuple]) -> list[pd.DataFrame]:
    """Several calls of ``fit_split`` as one task, since one alone costs less than sending it."""
    return [fit_split(*call) for call in calls]


# Each row of results is a method and the indicator that it is given.
Rows = dict[str, tuple[str, str]]
COMPARED: Rows = {PROPOSED: ("WLS-SVM", "HI100")} | {name: (name, "HI100") for name in RIVALS}

_FITS_IN_A_TASK = 10


@dataclass(frozen=True)
class Trials:
    """Test predictions, and tables of errors in percent with one row for each repeat."""

    predicted: list[pd.DataFrame]
    mae: pd.DataFrame
    rmse: pd.DataFrame
    worst: pd.DataFrame
    correlations: np.ndarray

    def errors_of(self, row: str) -> pd.DataFrame:
        """One row of Table 2, for each repeat."""
        return pd.DataFrame({"MAE": self.mae[row], "RMSE": self.rmse[row]})

    def held(self) -> list[np.ndarray]:
        """In each repeat: every error under 9%, the lowest RMSE, and the published correlation."""
        rivals = self.rmse.filter(items=RIVALS)
        return [
            (self.worst[PROPOSED] < settings.ERROR_LIMIT_PERCENT).to_numpy(),
            (self.rmse[PROPOSED] < rivals.min(axis="columns")).to_numpy(),
            np.abs(self.correlations / settings.PUBLISHED_CORRELATION - 1) <= RELATIVE_TOLERANCE,
        ]


def published_folds(cells: pd.DataFrame, draws: int) -> list[Fold]:
    """The paper's split, once for each draw of the tuning folds."""
    return [(in_split(cells, "train"), in_split(cells, "test"))] * draws


def rerun_folds(cells: pd.DataFrame, quick: bool) -> list[Fold]:
    """Fewer such draws, for an experiment."""
    return published_folds(cells, settings.QUICK_RERUN_DRAWS if quick else settings.RERUN_DRAWS)


def quarter_folds(cells: pd.DataFrame, seed: int, quick: bool) -> list[Fold]:
    """Random splits that test on a quarter of the cells, as the paper drew its own."""
    count = settings.QUICK_RANDOM_SPLITS if quick else settings.RANDOM_SPLITS
    return random_splits(cells.index, math.ceil(len(cells) / 4), seed, count)


def scores(errors_in_percent: ArrayLike) -> dict[str, np.ndarray]:
    """The paper's two scores and the worst error, for each run. Cells lie along the second axis."""
    sizes = np.abs(errors_in_percent)
    return {"MAE": sizes.mean(1), "RMSE": np.sqrt((sizes**2).mean(1)), "worst": sizes.max(1)}


def run_trials(
    indicators: pd.DataFrame,
    lives: pd.Series,
    folds: list[Fold],
    rows: Rows,
    seed: int,
    label: str,
    reweightings: int = 1,
) -> Trials:
    indicators = indicators.loc[lives.index]
    calls = [
        (indicators, lives[train], rows, fold_seed, reweightings)
        for (train, _), fold_seed in zip(folds, derive_seeds(seed, len(folds)), strict=True)
    ]
    tasks = [(calls[i : i + _FITS_IN_A_TASK],) for i in range(0, len(calls), _FITS_IN_A_TASK)]
    predicted = [table for tables in run_tasks(fit_splits, tasks, label) for table in tables]
    errors = [errors_percent(lives[p.index].to_numpy()[:, None], p) for p in predicted]
    mae, rmse, worst = (pd.DataFrame(own, columns=list(rows)) for own in scores(errors).values())
    # With one split, the claim is about all the cells; with many, about each training set.
    is_one_split = all(train.equals(folds[0][0]) for train, _ in folds)
    samples = [lives.index] if is_one_split else [train for train, _ in folds]
    correlations = [spearman(indicators.loc[cells, "HI100"], lives[cells]) for cells in samples]
    return Trials(predicted, mae, rmse, worst, np.array(correlations))


def spearman(areas: pd.Series, lives: pd.Series) -> float:
    return float(areas.rank().corr(lives.rank()))
