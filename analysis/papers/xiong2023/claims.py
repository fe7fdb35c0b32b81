"""Xiong's headline claims, tested, and the paper's result in two sentences."""

import pandas as pd

from analysis.papers.comparison import Claim, Headline
from analysis.papers.xiong2023.fits import RIVALS, Trials, published_errors
from analysis.papers.xiong2023.settings import (
    CELL_COUNT,
    EARLY_CYCLE,
    ERROR_LIMIT_PERCENT,
    LATE_CYCLE,
    LATER,
    PROPOSED,
    PUBLISHED_CORRELATION,
    PUBLISHED_LATE_CORRELATION,
)

# In the order of ``Trials.held``.
CLAIMS = (
    "The area that a discharge curve loses in 100 cycles predicts every test life within 9%.",
    "The WLS-SVM has a lower RMSE than the other four methods.",
    "The area lost by cycle 100 has a Spearman correlation with life of −0.83, to within 5%.",
)
_DRAWS = "draws of the tuning folds"


def signed(correlation: float) -> str:
    return f"{correlation:.2f}".replace("-", "−")


def absent_note(cells: pd.DataFrame) -> str:
    absent = CELL_COUNT - len(cells)
    return f"The source lacks {absent} of the {CELL_COUNT} cells." * bool(absent)


def stand_in_note(later_cycle: int) -> str:
    return f"Cycle {later_cycle} stands in for cycle {LATE_CYCLE}." * (later_cycle < LATE_CYCLE)


def tested(
    trials: Trials,
    cells: pd.DataFrame,
    last_cycle: int,
    later_cycle: int,
    reweightings: int,
    late_correlation: float,
) -> list[Claim]:
    other_area = f"This run's area ends at cycle {last_cycle}." * (last_cycle != EARLY_CYCLE)
    other_model = f"{other_area} {'This run has no weights.' * (not reweightings)}".strip()
    rmse, lacking = trials.rmse.median(), absent_note(cells)
    rival = rmse[list(RIVALS)].idxmin()
    evidence = [
        f"The WLS-SVM's worst error is {trials.worst[PROPOSED].median():.0f}%.",
        f"Its RMSE is {rmse[PROPOSED]:.1f}%, and their lowest is {rmse[rival]:.1f}% ({rival}).",
        f"It is {signed(trials.correlations[0])} over {len(cells)} cells.",
    ]
    departures = (other_model, other_model, other_area)
    early = [
        Claim(statement, held, facts, _DRAWS, lacking, departure=away)
        for statement, held, facts, away in zip(
            CLAIMS, trials.held(), evidence, departures, strict=True
        )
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
            f"It is {rmse[PROPOSED]:.1f}% at cycle {last_cycle}, and {rmse[LATER]:.1f}% at cycle "
            f"{later_cycle}.",
            _DRAWS,
            late_lacking,
            has_late_cycle,
            other_model,
        ),
    ]


def headline(trials: Trials, drawn: Trials) -> Headline:
    return Headline(
        f"worst error under {ERROR_LIMIT_PERCENT}%",
        f"worst error {trials.worst[PROPOSED].median():.0f}%",
        f"Its mean error is {published_errors()['MAE'][PROPOSED]:.1f}%. Ours is "
        f"{trials.mae[PROPOSED].median():.1f}% on its test cells, and "
        f"{drawn.mae[PROPOSED].median():.1f}% on a typical draw of test cells.",
    )


def finding(trials: Trials, drawn: Trials, cells: pd.DataFrame, last_cycle: int) -> str:
    used = f" We have {len(cells)} of its {CELL_COUNT} cells." * (len(cells) < CELL_COUNT)
    return (
        f"The area that a discharge curve loses by cycle {last_cycle} has a correlation of "
        f"{signed(trials.correlations[0])} with life, where −1 would be perfect and the paper has "
        f"{signed(PUBLISHED_CORRELATION)} at cycle {EARLY_CYCLE}. Our predictions from it keep "
        f"every error under {ERROR_LIMIT_PERCENT}% in {drawn.held()[0].sum() or 'none'} of "
        f"{len(drawn.worst)} random draws of the test cells, and on those that the paper lists, "
        f"the worst errs by {trials.worst[PROPOSED].median():.0f}%.{used}"
    )
