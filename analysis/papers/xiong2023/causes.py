"""The evidence on Table 2's misses."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from analysis.papers.causes import Arithmetic, Experiment
from analysis.papers.choices import ASSUMED, DATA
from analysis.papers.comparison import Reproduced, Results, published_table
from analysis.papers.xiong2023.experiments.arithmetic import (
    ROUNDING,
    least_rmse_of_a_line,
    ratio_of_equal_misses,
)
from analysis.papers.xiong2023.experiments.sweeps import sweep_absent_cells, sweep_settings
from analysis.papers.xiong2023.fits import (
    COMPARED,
    Trials,
    in_split,
    published_cells,
    published_folds,
    run_trials,
)
from analysis.papers.xiong2023.settings import (
    LATER,
    NAME,
    PROPOSED,
    QUICK_RERUN_DRAWS,
    RERUN_DRAWS,
)
from analysis.running.tasks import run_tasks

SETTINGS_CHANGE = "the settings that the paper does not give"


@dataclass(frozen=True)
class Evidence:
    """The experiments behind the causes.

    Attributes:
        settings: For each row of Table 2 that has settings, its test errors over a sweep of them.
        absent_cells: The WLS-SVM's test errors over the areas that absent cells might have.
        energy: The WLS-SVM and the line on the other reading of the area, if the run has it.
        least_line_rmse: The lowest RMSE of a straight line with linear regression's published
            MAE, on whichever reading of the area gives the lower.
    """

    settings: dict[str, pd.DataFrame]
    absent_cells: pd.DataFrame
    energy: Trials | None
    least_line_rmse: float

    @property
    def no_line_fits(self) -> bool:
        return bool(self.least_line_rmse > published_errors().loc["LR", "RMSE"] + ROUNDING)


def published_errors() -> pd.DataFrame:
    """Table 2, with a row for each method."""
    return published_table(NAME)


def published_test_lives() -> pd.Series:
    return published_cells().query("split == 'test'")["cycle_life"]


def gather(
    cells: pd.DataFrame, indicators: pd.DataFrame, seed: int, reweightings: int, quick: bool
) -> Evidence:
    lives, published = cells["cycle_life"], published_cells()
    train, test = in_split(cells, "train"), in_split(cells, "test")
    rows = {PROPOSED: COMPARED[PROPOSED], LATER: ("WLS-SVM", "HI200")} | COMPARED
    del rows["LR"]
    calls = [
        (method, indicators[n], lives, train, reweightings, quick) for method, n in rows.values()
    ]
    swept = run_tasks(sweep_settings, calls, "Unstated settings")
    call = (indicators["HI100"], published, seed, reweightings, quick)
    (absent_cells,) = run_tasks(sweep_absent_cells, [call], "Absent cells")
    energy = None
    if "energy" in indicators:
        folds = published_folds(cells, QUICK_RERUN_DRAWS if quick else RERUN_DRAWS)
        areas, both = (
            indicators["energy"].to_frame("HI100"),
            {r: COMPARED[r] for r in (PROPOSED, "LR")},
        )
        energy = run_trials(areas, lives, folds, both, seed, "Energy", reweightings)
    mae = published_errors()["MAE"]["LR"] - ROUNDING
    unknown = len(in_split(published, "test")) - len(test)
    least_line_rmse = min(
        least_rmse_of_a_line(areas, lives[test], mae, unknown)
        for _, areas in indicators.loc[test].drop(columns="HI200").items()
    )
    return Evidence(dict(zip(rows, swept, strict=True)), absent_cells, energy, least_line_rmse)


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
