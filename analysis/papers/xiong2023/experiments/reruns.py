"""Xiong's methods on whole lives, and a closer look at the fits."""

from typing import NamedTuple

import pandas as pd

from analysis.evaluation.metrics import errors_percent
from analysis.features.dataset import Dataset
from analysis.papers.xiong2023.fits import COMPARED, Trials, in_split, published_folds, run_trials
from analysis.papers.xiong2023.settings import PROPOSED, QUICK_RERUN_DRAWS, RERUN_DRAWS
from analysis.papers.xiong2023.study import Study

NEIGHBOURS = 5


class HardestCell(NamedTuple):
    """The test cell that the WLS-SVM misses most, and the training cells nearest to it in area."""

    name: str
    life: int
    error_percent: float
    neighbours: pd.Series


def with_whole_lives(data: Dataset, study: Study, seed: int = 0, quick: bool = False) -> Trials:
    """The paper's split with each cell's whole life. Those stopped early drop out."""
    known = study.cells[study.cells["status"] != "stopped early"]
    lives = data.catalogue.loc[known.index, "cycle_life"]
    folds = published_folds(known, QUICK_RERUN_DRAWS if quick else RERUN_DRAWS)
    return run_trials(
        study.indicators, lives, folds, COMPARED, seed, "Whole lives", study.reweightings
    )


def typical_predictions(study: Study) -> pd.DataFrame:
    """Each method's median prediction for each test cell, over the draws of the folds."""
    return pd.concat(study.published_split.predicted).groupby(level=0, sort=False).median()


def hardest_cell(study: Study) -> HardestCell:
    lives, areas = study.cells["cycle_life"], study.indicators["HI100"]
    predicted = typical_predictions(study)[PROPOSED]
    errors = pd.Series(errors_percent(lives[predicted.index], predicted), predicted.index)
    name = errors.abs().idxmax()
    nearest = (areas[in_split(study.cells, "train")] - areas[name]).abs().nsmallest(NEIGHBOURS)
    return HardestCell(name, lives[name], errors[name], lives[nearest.index])


def correlation_study(study: Study, seed: int = 0) -> pd.DataFrame:
    """Spearman correlation with life, by sample size (rows) and by cycle (columns).

    The paper does not say in which order it adds cells, so they come in one random order.
    """
    lives = study.cells["cycle_life"].sample(frac=1, random_state=seed)
    table = study.area_losses.loc[lives.index].assign(life=lives)
    correlations = {
        size: table.iloc[:size].corr("spearman")["life"].drop("life")
        for size in range(10, len(lives) + 1)
    }
    return pd.DataFrame(correlations).set_axis(study.area_losses.columns).T
