"""The bias and the coverage of a fit with half of its cells still running, on real cells.

It measures accuracy and no time. The tests begin together and are stopped at their median life,
so no long life is seen at all. It needs no data: the built-in model holds the features.
"""

import numpy as np
import pandas as pd

from analysis import CycleLifeRegressor
from analysis.evaluation.metrics import coverage_percent, mape_percent
from analysis.prediction.export import four_batch_catalogue, four_batch_features

TRAINING_CELLS, DRAWS = 30, 6


def trial(table: pd.DataFrame, lives: np.ndarray, seed: int) -> list[dict]:
    known, new = np.split(np.random.default_rng(seed).permutation(len(lives)), [TRAINING_CELLS])
    today = np.median(lives[known])
    running = lives[known] > today
    done = known[~running]
    models = {
        "all finished": CycleLifeRegressor().fit(table.iloc[known], lives[known]),
        "running cells dropped": CycleLifeRegressor().fit(table.iloc[done], lives[done]),
        "as lower bounds": CycleLifeRegressor().fit(
            table.iloc[known], lives[known].clip(max=today), running=running
        ),
    }
    return [
        {
            "fit": name,
            "bias": 100 * np.log(model.predict(table.iloc[new]) / lives[new]).mean(),
            "error": mape_percent(lives[new], model.predict(table.iloc[new])),
            "coverage": coverage_percent(lives[new], *model.predict_interval(table.iloc[new]).T),
        }
        for name, model in models.items()
    ]


def main() -> None:
    features, catalogue = four_batch_features(), four_batch_catalogue()
    studies = {f"batch {batch}": cells for batch, cells in catalogue.groupby("batch")}
    rows = pd.DataFrame(
        {"cells": name, **row}
        for name, cells in (studies | {"mixed": catalogue}).items()
        for seed in range(DRAWS)
        for row in trial(features.loc[cells.index], cells["cycle_life"].to_numpy(float), seed)
    )
    for keys in (["fit", "cells"], ["fit"]):
        print(rows.groupby(keys).mean(numeric_only=True).round(1))


if __name__ == "__main__":
    main()
