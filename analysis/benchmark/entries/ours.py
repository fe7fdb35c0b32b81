"""Our own model: the lives that ``cyclelife fit`` predicts, without the refits for intervals."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, RegressorMixin

from analysis.evaluation.early_data import EarlyData, Lacking
from analysis.evaluation.method import OURS, Method, Reader
from analysis.features.curves import FIRST_CYCLE
from analysis.prediction import training_set
from analysis.prediction.export import four_batch_features
from analysis.prediction.inputs import read_for_prediction
from analysis.prediction.training import fit_ensemble

NAME = "cyclelife"


class OurLives(RegressorMixin, BaseEstimator):
    """``X`` is a list of cells, or a table of features."""

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        self.training_set_ = None if isinstance(X, pd.DataFrame) else training_set.prepare(X)
        table = self.training_set_.features if self.training_set_ else X
        self.ensemble_ = fit_ensemble(table, np.asarray(y, float), groups)
        return self

    def predict(self, X: Any) -> np.ndarray:
        if found := self.training_set_:
            readings = (read_for_prediction(cell, found.layout, found.domain) for cell in X)
            X = pd.DataFrame([reading.features for reading in readings])
        return self.ensemble_.predict(X)


def _inputs(early: EarlyData) -> pd.DataFrame | pd.Series:
    # The built-in model holds the features of the four public batches, so those need no files.
    if early.is_public:
        return four_batch_features().loc[early.names]
    try:
        cells = early.cells
    except Lacking:
        return early.features
    # The discharges of a formation show no trend of ageing.
    has_aged = any(cell.capacity_curves_ah.index.max() > FIRST_CYCLE for cell in cells.values())
    return pd.Series(cells) if has_aged else early.features


def methods(seed: int) -> list[Method]:
    about = "Ridge regressions and Gaussian processes on the trends of Q(V)"
    return [Method(NAME, Reader(_inputs), OurLives(), OURS, about)]
