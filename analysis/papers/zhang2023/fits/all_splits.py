"""The paper's features and splits, and models scored on every split."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analysis.data.catalogue import nominal_charge_time_min
from analysis.evaluation.metrics import coverage_percent, interval_score, mape_percent, rmse
from analysis.evaluation.ranges import derive_seeds
from analysis.evaluation.splits import Fold, random_splits
from analysis.features import sets
from analysis.features.dataset import Dataset
from analysis.features.plain_changes import PLAIN_CHANGES
from analysis.features.scalars import SCALARS, UNCLEANED_SCALARS
from analysis.papers.comparison import Reproduced, Results
from analysis.papers.zhang2023 import settings
from analysis.papers.zhang2023.fits.one_split import LEVEL, Fit, fit_models, fit_split
from analysis.running.tasks import run_tasks

POINT_SCORES, RANGE_SCORES = ["RMSE", "MAPE", "R²"], ["PICP", "MPIW", "AIS"]
HIGHER_IS_BETTER = ("R²", "PICP")


@dataclass(frozen=True)
class Trials:
    """One feature set on every split. ``scores`` has a row for each, and (score, model) columns."""

    fits: list[Fit]
    scores: pd.DataFrame
    feature_count: int
    lacking: str

    def results(self, point_table: int) -> Results:
        """In the paper, a table of intervals follows each table of points."""
        note = (
            f"The paper's splits and grids are unknown. Ours is a mean of {len(self.fits)} splits."
        )
        by_model = self.scores.swaplevel(axis="columns")
        return {
            (point_table + (score in RANGE_SCORES), model): Reproduced(
                by_model[model], self.lacking, note, settings.AVERAGED_SPLITS
            )
            for score, model in self.scores
        }


def paper_features(
    data: Dataset, names: tuple[str, ...], logarithms: bool = False, mend_faults: bool = True
) -> sets.Selection:
    """A named set as the paper's Table 1 prints it, or with Severson's logarithms."""
    values, lacking = sets.select(data.table(SCALARS if mend_faults else UNCLEANED_SCALARS), names)
    if not logarithms:
        values = values.join(data.table(PLAIN_CHANGES))[[n.removeprefix("log_") for n in values]]
    return sets.Selection(values, lacking)


def strata(catalogue: pd.DataFrame) -> pd.Series:
    minutes = catalogue["charge_policy"].map(nominal_charge_time_min)
    is_fast, is_slow = minutes < settings.FAST_UNDER_MIN, minutes > settings.SLOW_OVER_MIN
    return pd.Series(np.select([is_fast, is_slow], ["fast", "slow"], "medium"), catalogue.index)


def splits(catalogue: pd.DataFrame, seed: int, count: int) -> list[Fold]:
    return random_splits(catalogue.index, settings.TEST_CELLS, seed, count, strata(catalogue))


@dataclass(frozen=True)
class Splits:
    """Some features, and the splits of the cells that every model is given."""

    catalogue: pd.DataFrame
    selection: sets.Selection
    seed: int
    count: int

    def calls(self) -> list[tuple[pd.DataFrame, pd.Series, pd.DataFrame]]:
        """Each split's training features, training lives and test features."""
        features, lives = self.selection.values, self.catalogue["cycle_life"]
        folds = splits(self.catalogue, self.seed, self.count)
        return [(features.loc[train], lives[train], features.loc[test]) for train, test in folds]

    def run_pipeline(self, boosting_trees: int) -> Trials:
        seeded = zip(self.calls(), derive_seeds(self.seed, self.count), strict=True)
        calls = [(*call, forest_seed, boosting_trees) for call, forest_seed in seeded]
        label = f"Seven models on {self.selection.values.shape[1]} features"
        return self.scored(run_tasks(fit_split, calls, label))

    def run_models(self, models: Mapping[str, Any]) -> Trials:
        calls = [(*call, models) for call in self.calls()]
        return self.scored(run_tasks(fit_models, calls, ", ".join(models)))

    def scored(self, fits: list[Fit]) -> Trials:
        scores = pd.DataFrame([_scores(fit, self.catalogue["cycle_life"]) for fit in fits])
        return Trials(fits, scores, self.selection.values.shape[1], self.selection.lacking)


def _r2(observed: np.ndarray, predicted: np.ndarray) -> float:
    return 1 - rmse(observed, predicted) ** 2 / observed.var()


def _scores(fit: Fit, lives: pd.Series) -> pd.Series:
    observed = lives[fit.predicted.index].to_numpy()
    scores: dict[tuple[str, str], float] = {}
    for name, metric in zip(POINT_SCORES, (rmse, mape_percent, _r2), strict=True):
        scores |= {(name, m): metric(observed, own.to_numpy()) for m, own in fit.predicted.items()}
    for (model, level), bounds in fit.bounds.items():
        if level == LEVEL:
            low, high = bounds.to_numpy().T
            scores["PICP", model] = coverage_percent(observed, low, high)
            scores["MPIW", model] = (high - low).mean()
            scores["AIS", model] = interval_score(observed, low, high, LEVEL)
    return pd.Series(scores)
