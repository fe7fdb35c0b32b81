"""Zhang's seven models, fitted to one split and scored on many."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import clone

from analysis.data.catalogue import nominal_charge_time_min
from analysis.evaluation.metrics import coverage_percent, interval_score, mape_percent, rmse
from analysis.evaluation.ranges import derive_seeds
from analysis.evaluation.splits import Fold, random_splits
from analysis.features import sets
from analysis.features.dataset import Dataset
from analysis.features.plain_changes import PLAIN_CHANGES
from analysis.features.scalars import SCALARS, UNCLEANED_SCALARS
from analysis.models.leave_one_out.search import PointSearch, RangeSearch, central_quantiles
from analysis.models.leave_one_out.selection import ModelSelector, seven_models
from analysis.papers.comparison import Reproduced, Results
from analysis.papers.zhang2023 import settings
from analysis.running.tasks import run_tasks

LEVEL = 0.95
LEVELS = (0.5, 0.6, 0.7, 0.8, 0.9, LEVEL, 0.99)
POINT_SCORES, RANGE_SCORES = ["RMSE", "MAPE", "R²"], ["PICP", "MPIW", "AIS"]


class Fit(NamedTuple):
    """Tuned models' results on one split's test cells.

    Attributes:
        predicted: Lives, with a column for each model.
        bounds: The columns low and high, by model and level.
        best_point_model: The pipeline's pick, made from the training cells. Empty if none was.
        best_range_model: The same for intervals.
        crossed_count: How many 95% intervals had their bounds the wrong way round.
    """

    predicted: pd.DataFrame
    bounds: dict[tuple[str, float], pd.DataFrame]
    best_point_model: str
    best_range_model: str
    crossed_count: int


def fit_split(
    training: pd.DataFrame, lives: pd.Series, test: pd.DataFrame, seed: int, boosting_trees: int
) -> Fit:
    """The whole pipeline. Boosting tries every tenth number of trees up to ``boosting_trees``."""
    models = seven_models(seed)
    for name in ("GBRT", "QRGB"):
        models[name].set_params(tree_counts=(*range(10, boosting_trees, 10), boosting_trees))
    selector = ModelSelector(models).fit(training.to_numpy(), lives)
    return _tested(selector.models_, test, selector.best_point_model_, selector.best_range_model_)


def fit_models(
    training: pd.DataFrame, lives: pd.Series, test: pd.DataFrame, models: Mapping[str, Any]
) -> Fit:
    """Some models only, with no pick among them."""
    tuned = {name: clone(model).fit(training.to_numpy(), lives) for name, model in models.items()}
    return _tested(tuned, test, "", "")


def _tested(
    models: Mapping[str, PointSearch], test: pd.DataFrame, best_point: str, best_range: str
) -> Fit:
    inputs, quantiles = test.to_numpy(), [q for level in LEVELS for q in central_quantiles(level)]
    bounds, crossed_count = {}, 0
    for name, model in models.items():
        if isinstance(model, RangeSearch):
            pairs = np.hsplit(model.predict_quantiles(inputs, quantiles), len(LEVELS))
            crossed_count += int((np.diff(pairs[LEVELS.index(LEVEL)]) < 0).sum())
            for level, pair in zip(LEVELS, pairs, strict=True):
                bounds[name, level] = pd.DataFrame(np.sort(pair), test.index, ["low", "high"])
    predicted = pd.DataFrame({name: m.predict(inputs) for name, m in models.items()}, test.index)
    return Fit(predicted, bounds, best_point, best_range, crossed_count)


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

    @cached_property
    def folds(self) -> list[Fold]:
        return splits(self.catalogue, self.seed, self.count)

    def calls(self) -> list[tuple[pd.DataFrame, pd.Series, pd.DataFrame]]:
        """Each split's training features, training lives and test features."""
        features, lives = self.selection.values, self.catalogue["cycle_life"]
        return [(features.loc[seen], lives[seen], features.loc[held]) for seen, held in self.folds]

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
