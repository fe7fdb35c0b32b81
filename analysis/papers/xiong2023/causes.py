"""The evidence on Table 2's misses."""

from collections.abc import Mapping

import pandas as pd

from analysis.papers.causes import Arithmetic, Experiment
from analysis.papers.choices import ASSUMED, DATA
from analysis.papers.comparison import Reproduced, Results
from analysis.papers.xiong2023.experiments import Evidence, ratio_of_equal_misses
from analysis.papers.xiong2023.fits import published_test_lives
from analysis.papers.xiong2023.settings import PROPOSED

SETTINGS_CHANGE = "the settings that the paper does not give"


def evidence(tried: Evidence) -> list[Experiment | Arithmetic]:
    ratio = ratio_of_equal_misses(published_test_lives())
    found: list[Experiment | Arithmetic] = [
        Arithmetic(
            "one error in cycles, divided by each test cell's life",
            "The arithmetic of Table 2",
            "RMSE",
            lambda row: ratio * row["MAE"],
        ),
        Experiment(SETTINGS_CHANGE, ASSUMED, SETTINGS_CHANGE.capitalize(), _runs(tried.settings)),
        Experiment(
            "the areas supposed for the absent cells",
            DATA,
            "The cells and cycles that the mirror lacks",
            _runs({PROPOSED: tried.absent_cells}),
        ),
    ]
    if energy := tried.energy:
        run = {row: Reproduced(energy.errors_of(row)) for row in energy.mae}
        found.append(
            Experiment("the reading of the area", ASSUMED, "Another area", {"energy": run})
        )
    return found


def _runs(sweeps: Mapping[str, pd.DataFrame]) -> dict[str, Results]:
    return {
        f"{row} {number}": {row: Reproduced(errors)}
        for row, table in sweeps.items()
        for number, errors in enumerate(table.to_dict("records"))
    }
