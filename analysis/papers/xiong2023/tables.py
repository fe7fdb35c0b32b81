"""The tables of Xiong's chapter, besides the comparison."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.evaluation.metrics import errors_percent
from analysis.papers.xiong2023.causes import SETTINGS_CHANGE
from analysis.papers.xiong2023.experiments import error_spread, ratio_of_equal_misses
from analysis.papers.xiong2023.fits import (
    Trials,
    in_split,
    published_cells,
    published_errors,
    published_test_lives,
)
from analysis.papers.xiong2023.settings import PROPOSED
from analysis.papers.xiong2023.study import Study

NEIGHBOURS = 5


class HardestCell(NamedTuple):
    """The test cell that the WLS-SVM misses most, and the training cells nearest to it in area."""

    name: str
    life: int
    error_percent: float
    neighbours: pd.Series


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


def unfinished_cells(study: Study, catalogue: pd.DataFrame) -> pd.DataFrame:
    """The rows of Table 1 whose published life is not the cell's whole life."""
    cells = published_cells().query("status != 'ended'")
    return pd.DataFrame(
        {
            "Used to": cells["split"],
            "Life in Table 1 (cycles)": cells["cycle_life"],
            "Whole life (cycles)": catalogue["cycle_life"].reindex(cells.index).astype(float),
            "Its test was": cells["status"],
            "In this source": np.where(cells.index.isin(study.cells.index), "yes", "no"),
        }
    ).rename_axis("Cell")


def lives_compared(published: Trials, whole: Trials) -> pd.DataFrame:
    columns = {
        "MAE, Table 1's lives": published.mae,
        "MAE, whole lives": whole.mae,
        "RMSE, Table 1's lives": published.rmse,
        "RMSE, whole lives": whole.rmse,
    }
    return pd.DataFrame({name: t[whole.mae.columns].median() for name, t in columns.items()})


def sweep_summary(study: Study) -> pd.DataFrame:
    agreeing = study.comparison.account(SETTINGS_CHANGE).agreeing
    rows = {
        study.labels.get(row, row): {
            "Published RMSE (%)": published_errors()["RMSE"][row],
            "Lowest RMSE (%)": runs["RMSE"].min(),
            "Highest RMSE (%)": runs["RMSE"].max(),
            "Settings that match both errors": f"{len(agreeing[row])} of {len(runs)}",
        }
        for row, runs in study.evidence.settings.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def error_shapes(study: Study) -> pd.DataFrame:
    """How much the errors differ in size, by the paper's figures and by ours."""
    theirs = published_errors()
    mae, rmse = (t[theirs.index] for t in (study.published_split.mae, study.published_split.rmse))
    return pd.DataFrame(
        {
            "RMSE / MAE, paper": theirs["RMSE"] / theirs["MAE"],
            "RMSE / MAE, ours": (rmse / mae).median(),
            "Spread, paper (points)": error_spread(theirs["MAE"], theirs["RMSE"]),
            "Spread, ours (points)": np.median(error_spread(mae, rmse), axis=0),
        }
    )


def equal_misses() -> pd.DataFrame:
    """What Table 2 would be if each method had missed every test cell by one number of cycles."""
    theirs, lives = published_errors(), published_test_lives()
    return pd.DataFrame(
        {
            "Published MAE (%)": theirs["MAE"],
            "That miss (cycles)": theirs["MAE"] / 100 / (1 / lives).mean(),
            "RMSE that follows (%)": ratio_of_equal_misses(lives) * theirs["MAE"],
            "Published RMSE (%)": theirs["RMSE"],
        }
    )
