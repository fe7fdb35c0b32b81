"""Xiong's headline claims, tested, and the paper's result in two sentences."""

import pandas as pd

from analysis.papers.comparison import Claim
from analysis.papers.xiong2023.causes import published_errors
from analysis.papers.xiong2023.fits import RIVALS, Trials, published_cells
from analysis.papers.xiong2023.settings import (
    ERROR_LIMIT_PERCENT,
    LATE_CYCLE,
    LATER,
    PROPOSED,
    PUBLISHED_CORRELATION,
    PUBLISHED_LATE_CORRELATION,
)

# In the order of ``Trials.held``.
CLAIMS = (
    "The WLS-SVM predicts every test cell's life within 9%.",
    "The WLS-SVM has a lower RMSE than the other four methods.",
    "The area lost by cycle 100 has a Spearman correlation with life of −0.83, to within 5%.",
)
_DRAWS = "draws of the tuning folds"


def signed(correlation: float) -> str:
    return f"{correlation:.2f}".replace("-", "−")


def absent_note(cells: pd.DataFrame) -> str:
    count = len(published_cells())
    return f"The source lacks {count - len(cells)} of the {count} cells." * (len(cells) < count)


def stand_in_note(later_cycle: int) -> str:
    return f"Cycle {later_cycle} stands in for cycle {LATE_CYCLE}." * (later_cycle < LATE_CYCLE)


def judge_claims(
    trials: Trials, cells: pd.DataFrame, later_cycle: int, late_correlation: float
) -> list[Claim]:
    rmse, lacking = trials.rmse.median(), absent_note(cells)
    rival = rmse[list(RIVALS)].idxmin()
    evidence = [
        f"Its worst error is {trials.worst[PROPOSED].median():.0f}%.",
        f"Its RMSE is {rmse[PROPOSED]:.1f}%, and their lowest is {rmse[rival]:.1f}% ({rival}).",
        f"It is {signed(trials.correlations[0])} over {len(cells)} cells.",
    ]
    early = [
        Claim(statement, held, facts, _DRAWS, lacking)
        for statement, held, facts in zip(CLAIMS, trials.held(), evidence, strict=True)
    ]
    has_late_cycle = later_cycle == LATE_CYCLE
    late_lacking = lacking if has_late_cycle else f"The source's curves end at cycle {later_cycle}."
    return [
        *early,
        Claim(
            "By cycle 200 that correlation is stronger than −0.9.",
            late_correlation < PUBLISHED_LATE_CORRELATION,
            f"It is {signed(late_correlation)} at cycle {later_cycle}.",
            lacking=late_lacking,
            testable=has_late_cycle,
        ),
        Claim(
            "Waiting until cycle 200 lowers the WLS-SVM's RMSE.",
            (trials.rmse[LATER] < trials.rmse[PROPOSED]).to_numpy(),
            f"It goes from {rmse[PROPOSED]:.1f}% to {rmse[LATER]:.1f}% at cycle {later_cycle}.",
            _DRAWS,
            late_lacking,
            has_late_cycle,
        ),
    ]


def finding(trials: Trials, drawn: Trials, cells: pd.DataFrame, last_cycle: int) -> str:
    count = len(published_cells())
    used = f" ({len(cells)} of its {count})" if len(cells) < count else ""
    return (
        f"The area that a discharge curve loses by cycle {last_cycle} has a correlation of "
        f"{signed(trials.correlations[0])} with life; the paper has "
        f"{signed(PUBLISHED_CORRELATION)}. "
        f"Our predictions from it err by {drawn.mae[PROPOSED].median():.1f}% on a typical random "
        f"split of the paper's cells{used}, and by {trials.mae[PROPOSED].median():.1f}% on the "
        f"split that it lists, with a worst error of {trials.worst[PROPOSED].median():.0f}%; it "
        f"reports {published_errors()['MAE'][PROPOSED]:.1f}%, and none as large as "
        f"{ERROR_LIMIT_PERCENT}%."
    )
