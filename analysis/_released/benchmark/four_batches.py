from typing import Any, NamedTuple

import pandas as pd

from analysis.benchmark import methods
from analysis.benchmark.cell_inputs import lfp_early_data
from analysis.benchmark.protocols import NEW_BATCH, Method, held_out_predictions
from analysis.benchmark.references import models_without_each_batch
from analysis.benchmark.tasks.lfp import load_fourth
from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.splits import batch_folds
from analysis.features import sets
from analysis.features.dataset import Dataset
from analysis.papers.xu2023.fits.inputs import PUBLISHED_EIGHT
from analysis.prediction.estimator import CycleLifeRegressor
from analysis.prediction.export import four_batch_catalogue, four_batch_features

_BEYOND_CURVES = {
    methods.FULL: sets.SEVERSON_FULL,
    methods.ALIPOUR: sets.ALIPOUR,
    methods.ZHANG: sets.ZHANG,
    methods.XU: PUBLISHED_EIGHT,
}


class FourBatches(NamedTuple):
    rows: pd.DataFrame
    models: dict[int, Any]
    absent: dict[str, list[str]]


def run(data: Dataset, fourth: Dataset | None, seed: int = 0, quick: bool = False) -> FourBatches:
    cells, names, absent = four_batch_catalogue(), [methods.DUMMY], {}
    early = lfp_early_data([data, fourth], cells.index) if fourth else EarlyData(cells.index, {})
    if fourth:
        names += [methods.VARIANCE, methods.DISCHARGE, methods.XIONG, methods.ZHANG_SIX]
        for method, used in _BEYOND_CURVES.items():
            wanted = sets.select(data.features(), used).values.columns
            absent[method] = list(wanted.difference(early.features.columns, sort=False))
    ours = Method(methods.OURS, four_batch_features(), CycleLifeRegressor(seed))
    listed = [*methods.on(early, names, seed, quick), ours]
    rows = held_out_predictions(listed, cells, {NEW_BATCH: batch_folds(cells)})
    return FourBatches(rows, models_without_each_batch(seed), absent)
