"""The one blind test: the first release's model, on a batch that we had not yet looked at."""

import numpy as np
import pandas as pd

from analysis.benchmark.entries.baselines import MEAN
from analysis.data.catalogue import load_catalogue
from analysis.data.sets.registry import CellSet
from analysis.evaluation.metrics import coverage_percent, mape_percent, rmse
from analysis.prediction import model_file
from analysis.prediction.inputs import read_for_prediction

RELEASED, ATTIA = "Our first model", "Attia's own predictions"
ERROR, RMSE, BIAS = "Error (%)", "RMSE (cycles)", "Bias (%)"
CORRELATION, COVERAGE = "Correlation", "Coverage (%)"
# As noted on the day, from cycler exports. It is quoted beside the recomputed result.
RECORDED = {ERROR: 16.3, RMSE: 162, COVERAGE: 93}


def predictions(fourth: CellSet) -> pd.DataFrame:
    """Each cell's ``life``, three predictions of it, and our model's ``low`` and ``high``."""
    catalogue = fourth.catalogue
    model = model_file.load_model(model_file.RELEASED)
    assert model.layout is not None
    readings = (
        read_for_prediction(fourth.cells[n], model.layout, model.domain) for n in catalogue.index
    )
    lives = model.ensemble.predict(pd.DataFrame([reading.features for reading in readings]))
    bounded = np.column_stack([lives, model.calibration.bounds(lives)])
    return pd.DataFrame(bounded, catalogue.index, [RELEASED, "low", "high"]).assign(
        life=catalogue["cycle_life"],
        **{
            ATTIA: catalogue["published_prediction"],
            MEAN: load_catalogue()["cycle_life"].mean(),
        },
    )


def scores(predicted: pd.DataFrame) -> pd.DataFrame:
    """A row for each prediction, scored on the cells that it covers."""
    table = {}
    for name in (MEAN, ATTIA, RELEASED):
        known = predicted.dropna(subset=name)
        lives, guesses = known["life"], known[name]
        table[name] = {
            "Cells": len(known),
            ERROR: mape_percent(lives, guesses),
            RMSE: rmse(lives, guesses),
            BIAS: 100 * np.expm1(np.log(guesses / lives).mean()),
            CORRELATION: lives.corr(guesses) if guesses.nunique() > 1 else np.nan,
        }
    bounds = predicted["low"], predicted["high"]
    table[RELEASED][COVERAGE] = coverage_percent(predicted["life"], *bounds)
    return pd.DataFrame.from_dict(table, orient="index")
