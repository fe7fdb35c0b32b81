"""The evidence on Table 2's misses, and the cause that it supports for each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.papers.comparison import (
    INCONSISTENT,
    MISSING_DATA,
    UNEXPLAINED,
    UNSTATED_CHOICE,
    Explanation,
    Place,
    published_figures,
)
from analysis.papers.verdicts import MATCHES, verdict
from analysis.papers.xiong2023.experiments.arithmetic import ROUNDING, least_rmse_of_a_line
from analysis.papers.xiong2023.experiments.sweeps import sweep_absent_cells, sweep_settings
from analysis.papers.xiong2023.fits import COMPARED, in_split, published_cells
from analysis.papers.xiong2023.settings import ERRORS_TABLE, LATER, NAME, PROPOSED
from analysis.running.tasks import run_tasks

# Headings in the chapter.
SETTINGS_SECTION = "The settings that the paper does not give"
ABSENT_SECTION = "The cells and cycles that the mirror lacks"
ARITHMETIC_SECTION = "The arithmetic of Table 2"
SUMMARY_SECTION = "What remains unexplained"

COLUMNS = ("MAE", "RMSE")


@dataclass(frozen=True)
class Evidence:
    """The experiments behind the causes.

    Attributes:
        settings: For each row of Table 2 that has settings, its test errors over a sweep of them.
        absent_cells: The WLS-SVM's test errors over the areas that absent cells might have.
        least_line_rmse: The lowest RMSE of a straight line with linear regression's published
            MAE, on whichever reading of the area gives the lower.
    """

    settings: dict[str, pd.DataFrame]
    absent_cells: pd.DataFrame
    least_line_rmse: float

    @property
    def no_line_fits(self) -> bool:
        return bool(self.least_line_rmse > published_errors().loc["LR", "RMSE"] + ROUNDING)


def published_errors() -> pd.DataFrame:
    """Table 2, with a row for each method."""
    figures = published_figures(NAME).astype({"published": float})
    return figures.pivot_table("published", "row", "column", sort=False)


def matches_row(errors: pd.DataFrame, row: str) -> np.ndarray:
    """Which runs match both of a row's published figures. A wide sweep can match any one."""
    published = published_errors().loc[row]
    matched = [
        [verdict(f"{published[column]:.2f}", ours, np.nan, np.nan) for ours in errors[column]]
        for column in COLUMNS
    ]
    return (np.array(matched) == MATCHES).all(axis=0)


def gather_evidence(
    cells: pd.DataFrame, indicators: pd.DataFrame, seed: int, reweightings: int, quick: bool
) -> Evidence:
    lives, published = cells["cycle_life"], published_cells()
    train, test = in_split(cells, "train"), in_split(cells, "test")
    rows = {PROPOSED: COMPARED[PROPOSED], LATER: ("WLS-SVM", "HI200")} | COMPARED
    del rows["LR"]
    calls = [(method, indicators[name], lives, train, quick) for method, name in rows.values()]
    swept = run_tasks(sweep_settings, calls, "Unstated settings")
    call = (indicators["HI100"], published, seed, reweightings, quick)
    (absent_cells,) = run_tasks(sweep_absent_cells, [call], "Absent cells")
    mae = published_errors()["MAE"]["LR"] - ROUNDING
    unknown = len(in_split(published, "test")) - len(test)
    least_line_rmse = min(
        least_rmse_of_a_line(indicators.loc[test, reading], lives[test], mae, unknown)
        for reading in ("HI100", "energy")
    )
    return Evidence(dict(zip(rows, swept, strict=True)), absent_cells, least_line_rmse)


def explanations(evidence: Evidence) -> list[Explanation]:
    by_settings = [row for row, runs in evidence.settings.items() if matches_row(runs, row).any()]
    by_absence = [PROPOSED] if matches_row(evidence.absent_cells, PROPOSED).any() else []
    by_arithmetic = ["LR"] if evidence.no_line_fits else []
    return [
        Explanation(UNSTATED_CHOICE, SETTINGS_SECTION, _places(by_settings)),
        Explanation(MISSING_DATA, ABSENT_SECTION, _places(by_absence)),
        Explanation(INCONSISTENT, ARITHMETIC_SECTION, _places(by_arithmetic)),
        Explanation(UNEXPLAINED, SUMMARY_SECTION, _places(list(published_errors().index))),
    ]


def _places(rows: list[str]) -> set[Place]:
    return {(ERRORS_TABLE, row, column) for row in rows for column in COLUMNS}
